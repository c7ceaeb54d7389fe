// Calling a codec directly. To find one, see codec_registry.hpp.
#pragma once

#include <coffret/export.h>
#include <coffret/bytes.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

class CodecRegistry;

namespace detail {
struct LoadedCodec;
struct LoadedDictionary;
struct CodecAccess;
}  // namespace detail

/// The level trades time for size: the lowest is the fastest, and the highest the smallest.
inline constexpr int min_level = 1;
inline constexpr int default_level = 3;
inline constexpr int max_level = 9;

/// The instructions that codecs may use. Every level writes the same bytes.
enum class CpuLevel { portable = 0, avx2 = 1, avx512 = 2 };

/// The best level of this CPU, capped by the environment variable COFFRET_CPU if that is set to a level's name.
/// Any other value of it is ErrorCode::invalid_argument.
COFFRET_API CpuLevel cpu_level();

/// "portable", "avx2" or "avx512".
COFFRET_API std::string_view name_of(CpuLevel level);

/// One of a codec's own options, described for people.
struct CodecOption {
  std::string name;
  std::string summary;
  std::string allowed_values;  ///< "9 to 16", or "auto, 1, 2, 4, 8"
  std::string default_value;
};

/// A loaded plugin. Copies are cheap and keep its library loaded. Safe to share between threads.
class COFFRET_API Codec {
 public:
  /// The id names the bitstream. The codec writes this revision of it, and reads all up to that.
  std::uint64_t id() const;
  std::uint32_t revision() const;

  std::string_view name() const;
  std::string_view summary() const;
  std::vector<CodecOption> options() const;
  bool supports_dictionaries() const;

  /// Of the dictionaries that ship with it.
  std::vector<std::string> dictionary_names() const;

  /// The kind of content that it is made for, such as "x86 code"; empty if it rates no samples (Coder::rate).
  std::string_view kind() const;

  /// Whether it says that it only prepares content for a compressor.
  bool is_filter() const;

  /// The library's path; empty for a plugin that is linked in.
  std::string_view origin() const;

 private:
  friend struct detail::CodecAccess;
  explicit Codec(std::shared_ptr<const detail::LoadedCodec> loaded) : loaded_{std::move(loaded)} {}

  std::shared_ptr<const detail::LoadedCodec> loaded_;
};

/// By name, each as it would be typed. Codec::options has their ranges and defaults.
using CodecOptionValues = std::map<std::string, std::string>;

struct CodecSpec {
  std::string name{};
  CodecOptionValues options{};
};

/// Reads `name[:key=value,...]`, or several joined by '+'. Throws ErrorCode::invalid_argument.
COFFRET_API std::vector<CodecSpec> parse_codec_chain(std::string_view text);

struct TrainingOptions {
  CodecOptionValues options{};
  int level = default_level;                        ///< min_level to max_level
  std::size_t max_bytes = std::size_t{112} * 1024;  ///< serialized; an archive holds one of up to 4 MiB
};

/// One byte's string of bits: the low `length` bits of `bits`, highest first.
struct PrefixCode {
  std::uint8_t byte = 0;
  int length = 0;  ///< 0 to 64
  std::uint64_t bits = 0;
};

/// What a codec has learnt in advance about the data. Immutable; copies are cheap and safe to share between threads.
class COFFRET_API Dictionary {
 public:
  /// Throws ErrorCode::unsupported if the samples are too few to learn from.
  static Dictionary train(const Codec& codec, std::span<const ByteView> samples, const TrainingOptions& options = {});

  /// Trains the first codec of a chain such as "delta+zstd" that has dictionaries, on what the codecs before it make of
  /// each sample. That codec gets the options that the chain gives it, where `options` has no others.
  static Dictionary train_in_chain(const CodecRegistry& codecs, std::string_view chain,
                                   std::span<const ByteView> samples, const TrainingOptions& options = {});

  /// The reverse of `serialize`, and of `text`.
  static Dictionary deserialize(const Codec& codec, ByteView bytes);
  static Dictionary parse_text(const Codec& codec, std::string_view text);

  /// One of `codec.dictionary_names()`; else throws ErrorCode::not_found.
  static Dictionary named(const Codec& codec, std::string_view name);

  /// Reads a dictionary file, which names its codec.
  static Dictionary load(const CodecRegistry& codecs, ByteView file);

  const Codec& codec() const;

  /// The codec's own bytes. `save` wraps them as a dictionary file, with a version and a checksum.
  Bytes serialize() const;
  Bytes save() const;

  /// What `parse_text` reads.
  std::string text() const;

  /// For people only; empty if the codec offers none.
  std::string table() const;

  /// These two are for a codec that codes single bytes, such as huffman; else they throw ErrorCode::unsupported.
  static Dictionary from_weights(const Codec& codec, const std::array<std::uint64_t, 256>& weights);
  std::vector<PrefixCode> prefix_codes() const;

 private:
  friend struct detail::CodecAccess;
  explicit Dictionary(std::shared_ptr<const detail::LoadedDictionary> loaded) : loaded_{std::move(loaded)} {}

  std::shared_ptr<const detail::LoadedDictionary> loaded_;
};

struct CoderOptions {
  CodecOptionValues options{};                ///< for encoding; a block decodes without them
  int level = default_level;                  ///< min_level to max_level
  std::optional<Dictionary> dictionary{};     ///< of this codec; a block decodes only with the one that encoded it
  CpuLevel max_cpu_level = CpuLevel::avx512;  ///< a further cap on cpu_level(); by default the highest there is
  std::uint32_t revision = 0;                 ///< of the bitstream to decode; 0 for the codec's own
};

/// Encodes and decodes blocks of up to 1 GiB with one codec, without framing or checksums. One thread at a time.
class COFFRET_API Coder {
 public:
  explicit Coder(const Codec& codec, const CoderOptions& options = {});
  Coder(Coder&&) noexcept;
  Coder& operator=(Coder&&) noexcept;
  ~Coder();

  /// The room that `encode` needs for this much input.
  std::size_t bound(std::size_t input_bytes) const;

  /// Returns the number of bytes written.
  std::size_t encode(ByteView input, ByteSpan output);
  Bytes encode(ByteView input);

  /// `output` has the size of the original. Throws ErrorCode::damaged if `input` does not decode to that size.
  void decode(ByteView input, ByteSpan output);

  /// How well the first 4 KiB of a sample suit the codec: 0 to 100, and from 50 up they are of its kind. It is 0 for a
  /// codec without a kind. Any thread may call this and the two below, at any time.
  int rate(ByteView sample) const;

  /// The memory that the codec takes for a block of this decoded size, besides the input and the output. It is 0 if the
  /// codec does not tell.
  std::uint64_t encoding_memory_bytes(std::size_t block_bytes) const;
  std::uint64_t decoding_memory_bytes(std::size_t block_bytes) const;

 private:
  struct COFFRET_HIDDEN State;
  std::unique_ptr<State> state_;
};

/// What encoding `input` does, for people to read; empty if the codec does not tell.
COFFRET_API std::string explain(const Codec& codec, ByteView input, const CoderOptions& options = {});

}  // namespace coffret

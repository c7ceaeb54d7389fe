// ArchiveCodecs holds the codecs and dictionaries that one archive refers to. Each is loaded when a payload first needs
// it, so a missing one costs only the files that use it.
#pragma once

#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>

#include "base/memory_bound.hpp"
#include "codec/missing_codec.hpp"
#include "format/frame.hpp"
#include "format/index.hpp"
#include "format/recipe.hpp"

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

namespace coffret::codec {

/// Fetches a frame, on any thread, or throws.
using StoredFrame = std::function<std::shared_ptr<const format::Frame>()>;

/// Safe to use from several threads.
class ArchiveCodecs {
 public:
  /// `memory_bytes` is as in ReaderOptions.
  explicit ArchiveCodecs(CodecRegistry registry, std::uint64_t memory_bytes = 0)
      : registry_{std::move(registry)}, memory_bound_{memory_bytes} {}

  /// For decoding this archive's blocks.
  const MemoryBound& memory_bound() const { return memory_bound_; }

  /// A reader says no at first, and yes once it meets the feature.
  void allow_large_blocks(bool is_allowed) { allows_large_blocks_ = is_allowed; }
  bool allows_large_blocks() const { return allows_large_blocks_; }

  void add_name(const format::CodecRecord& record);
  void add_dictionary(std::uint32_t number, StoredFrame frame);
  void add_dictionary(std::uint32_t number, const Dictionary& dictionary);

  /// Throws MissingCodec, with `subject` ("block 3 needs") at the start of its message.
  Coder make_decoder(const format::CodingStep& step, const std::string& subject);

 private:
  struct KnownDictionary {
    StoredFrame frame;
    std::optional<Dictionary> loaded;
  };

  Codec find_codec(const format::CodingStep& step, const std::string& subject);
  Dictionary find_dictionary(std::uint32_t number, const Codec& codec);

  CodecRegistry registry_;
  MemoryBound memory_bound_;
  std::atomic<bool> allows_large_blocks_{true};

  std::mutex codecs_mutex_;
  std::map<std::uint64_t, std::string> names_;
  std::map<std::uint64_t, std::optional<Codec>> codecs_;

  std::mutex dictionaries_mutex_;  // taken first, since a dictionary's frame is itself coded
  std::map<std::uint32_t, KnownDictionary> dictionaries_;
};

}  // namespace coffret::codec

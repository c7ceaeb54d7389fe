// Turns a C++ class into a plugin, and stops exceptions at the boundary. Header-only; plugin.h has the rules.
//
//   class Wave {
//    public:
//     static constexpr coffret::plugin::Identity identity{.id = 0x6f1c9a40d2e37b55, .name = "wave", .summary = "..."};
//     static constexpr std::array options{coffret::plugin::number_option("stride", "Bytes a sample", 1, 8, 2)};
//
//     explicit Wave(const coffret::plugin::Settings& settings);
//     std::size_t bound(std::size_t input_bytes) const;  // the only one that must not throw
//     std::size_t encode(Input input, Output output);    // output has at least bound() bytes; returns the size
//     void decode(Input input, Output output);           // fills output, or throws Failure
//   };
//
//   COFFRET_PLUGIN_ENTRY(wave) { return coffret::plugin::describe<Wave>(host_abi_version); }
//
// Put the class in an unnamed namespace, or build with -fvisibility=hidden. With GCC, two libraries that have a class
// of one name, such as two releases of your plugin, otherwise share its static members.
//
// `options` may be left out. A codec with a dictionary names its type, `using Dictionary = ...`, finds the one in use
// with Settings::dictionary<Dictionary>(), and gives that type these members:
//
//   static Dictionary train(const Settings&, std::span<const Input> samples, std::size_t max_bytes);
//   static Dictionary deserialize(Input bytes);
//   static Dictionary parse_text(std::string_view text);
//   std::vector<std::uint8_t> serialize() const;
//   std::string text() const;
//
// Each extension is offered if the class has these members:
//
//   streaming            static std::unique_ptr<Stream> open_stream(const Settings&, Direction);  // null for blocks
//   explaining           static std::string explain(const Settings&, Input);
//                        and, or else, in the dictionary:  std::string table() const;
//   named-dictionaries   static constexpr std::array named_dictionaries{NamedDictionary{"name", "text"}};
//   prefix-codes         in the dictionary:  static Dictionary from_weights(std::span<const std::uint64_t, 256>);
//                                            std::optional<PrefixCode> prefix_code(std::uint8_t) const noexcept;
//   rating               static constexpr Kind kind{.name = "samples", .is_filter = true};
//                        static int rate(const Settings&, Input sample) noexcept;  // 0 to certain
//   memory               static std::uint64_t working_bytes(const Settings&, Direction, std::uint64_t block_bytes)
//                            noexcept;
#pragma once

#include <coffret/plugin.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace coffret::plugin {

using Input = std::span<const std::uint8_t>;
using Output = std::span<std::uint8_t>;

/// Thrown to fail a call with this status and message.
class Failure : public std::runtime_error {
 public:
  Failure(coffret_plugin_status status, const std::string& cause) : std::runtime_error{cause}, status_{status} {}

  coffret_plugin_status status() const noexcept { return status_; }

 private:
  coffret_plugin_status status_;
};

[[noreturn]] inline void fail_corrupt(const std::string& cause) {
  throw Failure{COFFRET_PLUGIN_CORRUPT, cause};
}

[[noreturn]] inline void fail_dictionary(const std::string& cause) {
  throw Failure{COFFRET_PLUGIN_BAD_DICTIONARY, cause};
}

/// The fields of these names in coffret_plugin_codec.
struct Identity {
  std::uint64_t id;
  const char* name;
  const char* summary;
  std::uint32_t revision = 1;
};

constexpr coffret_plugin_option number_option(const char* name, const char* summary, std::int64_t minimum,
                                              std::int64_t maximum, std::int64_t default_value) {
  return {sizeof(coffret_plugin_option), name, summary, minimum, maximum, default_value, nullptr};
}

/// An option whose value is a position in `words`, which must have static storage. The first word is the default.
template <std::size_t Count>
constexpr coffret_plugin_option word_option(const char* name, const char* summary,
                                            const std::array<const char*, Count>& words) {
  return {sizeof(coffret_plugin_option), name, summary, 0, Count - 1, 0, words.data()};
}

/// A view of the host's settings, valid during the call that received it.
class Settings {
 public:
  explicit Settings(const coffret_plugin_settings& settings) : settings_{settings} {}

  std::uint32_t cpu_level() const { return settings_.cpu_level; }
  std::uint32_t level() const { return settings_.level; }
  std::uint32_t revision() const { return settings_.revision; }

  /// The value of the option at this position of the codec's `options`.
  std::int64_t option(std::size_t position) const { return settings_.option_values[position]; }

  /// Null if there is none. The dictionary outlives the context.
  template <class Dictionary>
  const Dictionary* dictionary() const {
    return reinterpret_cast<const Dictionary*>(settings_.dictionary);
  }

 private:
  const coffret_plugin_settings& settings_;
};

/// Takes a stream's output, during the call that received it. Throws Failure if the host refuses it.
class Sink {
 public:
  explicit Sink(const coffret_plugin_sink& sink) : sink_{sink} {}

  void write(Input bytes) const {
    if (const auto status = sink_.write(sink_.state, bytes.data(), bytes.size()); status != COFFRET_PLUGIN_OK) {
      throw Failure{status, "the host refused the output"};
    }
  }

  void write(std::string_view text) const {
    write(Input{reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  }

 private:
  const coffret_plugin_sink& sink_;
};

enum class Direction { encode = COFFRET_PLUGIN_ENCODE, decode = COFFRET_PLUGIN_DECODE };

/// One run of a format that stands alone, as coffret_plugin_streaming describes it.
class Stream {
 public:
  virtual ~Stream() = default;
  virtual void write(Input input, const Sink& sink) = 0;
  virtual void finish(const Sink& sink) = 0;
};

struct NamedDictionary {
  const char* name;
  const char* text;
};

/// The low `length` bits of `bits`, highest first.
struct PrefixCode {
  std::uint64_t bits;
  int length;
};

/// The kind of content that a codec is made for, as coffret_plugin_rating describes it.
struct Kind {
  const char* name;
  bool is_filter = false;
};

/// Ratings of a sample.
inline constexpr int suits = COFFRET_PLUGIN_RATING_SUITS;
inline constexpr int certain = COFFRET_PLUGIN_RATING_CERTAIN;

// No part of the API. It is hidden so that the loader never gives one library the descriptor of another.
#pragma GCC visibility push(hidden)
namespace detail {

template <class Call>
coffret_plugin_status guarded(coffret_plugin_message* message, Call&& call) noexcept {
  const auto report = [message](coffret_plugin_status status, const char* cause) {
    std::snprintf(message->text, sizeof message->text, "%s", cause);
    return status;
  };

  try {
    call();
    return COFFRET_PLUGIN_OK;
  } catch (const Failure& failure) {
    return report(failure.status(), failure.what());
  } catch (const std::bad_alloc&) {
    return report(COFFRET_PLUGIN_NO_MEMORY, "out of memory");
  } catch (const std::exception& exception) {
    return report(COFFRET_PLUGIN_FAILED, exception.what());
  } catch (...) {
    return report(COFFRET_PLUGIN_FAILED, "unknown exception");
  }
}

template <class Dictionary>
struct SerializerAdapter {
  static const Dictionary& from(const coffret_plugin_dictionary* handle) {
    return *reinterpret_cast<const Dictionary*>(handle);
  }

  static coffret_plugin_dictionary* to_handle(Dictionary dictionary) {
    return reinterpret_cast<coffret_plugin_dictionary*>(new Dictionary{std::move(dictionary)});
  }

  static coffret_plugin_status train(const coffret_plugin_settings* settings, const std::uint8_t* data,
                                     const std::uint64_t* sizes, std::uint64_t count, std::uint64_t max_bytes,
                                     coffret_plugin_dictionary** dictionary, coffret_plugin_message* message) {
    return guarded(message, [&] {
      std::vector<Input> samples;
      for (const std::uint64_t size : std::span{sizes, count}) {
        samples.emplace_back(data, size);
        data += size;
      }

      *dictionary = to_handle(Dictionary::train(Settings{*settings}, samples, max_bytes));
    });
  }

  static coffret_plugin_status serialize(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                         coffret_plugin_message* message) {
    return guarded(message, [&] { Sink{*sink}.write(from(dictionary).serialize()); });
  }

  static coffret_plugin_status deserialize(const std::uint8_t* data, std::uint64_t size,
                                           coffret_plugin_dictionary** dictionary, coffret_plugin_message* message) {
    return guarded(message, [&] { *dictionary = to_handle(Dictionary::deserialize(Input{data, size})); });
  }

  static coffret_plugin_status write_text(const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                                          coffret_plugin_message* message) {
    return guarded(message, [&] { Sink{*sink}.write(from(dictionary).text()); });
  }

  static coffret_plugin_status parse_text(const std::uint8_t* text, std::uint64_t size,
                                          coffret_plugin_dictionary** dictionary, coffret_plugin_message* message) {
    const std::string_view characters{reinterpret_cast<const char*>(text), size};
    return guarded(message, [&] { *dictionary = to_handle(Dictionary::parse_text(characters)); });
  }

  static void destroy(coffret_plugin_dictionary* dictionary) { delete &from(dictionary); }

  static constexpr coffret_plugin_serializer table{
      sizeof(coffret_plugin_serializer), train, serialize, deserialize, write_text, parse_text, destroy};
};

template <class Codec>
struct StreamingAdapter {
  static Stream& from(coffret_plugin_stream* stream) { return *reinterpret_cast<Stream*>(stream); }

  static coffret_plugin_status open(const coffret_plugin_settings* settings, std::uint32_t direction,
                                    coffret_plugin_stream** stream, coffret_plugin_message* message) {
    return guarded(message, [&] {
      std::unique_ptr<Stream> opened = Codec::open_stream(Settings{*settings}, static_cast<Direction>(direction));
      *stream = reinterpret_cast<coffret_plugin_stream*>(opened.release());
    });
  }

  static coffret_plugin_status write(coffret_plugin_stream* stream, const std::uint8_t* input, std::uint64_t size,
                                     const coffret_plugin_sink* sink, coffret_plugin_message* message) {
    return guarded(message, [&] { from(stream).write(Input{input, size}, Sink{*sink}); });
  }

  static coffret_plugin_status finish(coffret_plugin_stream* stream, const coffret_plugin_sink* sink,
                                      coffret_plugin_message* message) {
    return guarded(message, [&] { from(stream).finish(Sink{*sink}); });
  }

  static void close(coffret_plugin_stream* stream) { delete &from(stream); }

  static constexpr coffret_plugin_streaming table{sizeof(coffret_plugin_streaming), open, write, finish, close};
};

template <class Codec>
constexpr coffret_plugin_explaining explaining_table() {
  coffret_plugin_explaining table{sizeof(coffret_plugin_explaining), nullptr, nullptr};

  if constexpr (requires { &Codec::explain; }) {
    table.explain = [](const coffret_plugin_settings* settings, const std::uint8_t* input, std::uint64_t size,
                       const coffret_plugin_sink* sink, coffret_plugin_message* message) {
      return guarded(message, [&] { Sink{*sink}.write(Codec::explain(Settings{*settings}, Input{input, size})); });
    };
  }

  if constexpr (requires { &Codec::Dictionary::table; }) {
    table.tabulate = [](const coffret_plugin_dictionary* dictionary, const coffret_plugin_sink* sink,
                        coffret_plugin_message* message) {
      using Adapter = SerializerAdapter<typename Codec::Dictionary>;
      return guarded(message, [&] { Sink{*sink}.write(Adapter::from(dictionary).table()); });
    };
  }
  return table;
}

template <class Codec>
struct NamedDictionariesAdapter {
  static constexpr auto column(const char* NamedDictionary::*field) {
    std::array<const char*, Codec::named_dictionaries.size()> values{};
    for (std::size_t position = 0; position < values.size(); ++position) {
      values[position] = Codec::named_dictionaries[position].*field;
    }
    return values;
  }

  static constexpr auto names = column(&NamedDictionary::name);
  static constexpr auto texts = column(&NamedDictionary::text);
  static constexpr coffret_plugin_named_dictionaries table{sizeof(coffret_plugin_named_dictionaries), names.size(),
                                                           names.data(), texts.data()};
};

template <class Dictionary>
struct PrefixCodesAdapter {
  static coffret_plugin_status from_weights(const std::uint64_t* weights, coffret_plugin_dictionary** dictionary,
                                            coffret_plugin_message* message) {
    const std::span<const std::uint64_t, 256> all{weights, 256};
    return guarded(message,
                   [&] { *dictionary = SerializerAdapter<Dictionary>::to_handle(Dictionary::from_weights(all)); });
  }

  static void get_codes(const coffret_plugin_dictionary* dictionary, std::uint64_t* bits, std::int32_t* lengths) {
    for (std::size_t byte = 0; byte < 256; ++byte) {
      const std::optional<PrefixCode> code =
          SerializerAdapter<Dictionary>::from(dictionary).prefix_code(static_cast<std::uint8_t>(byte));
      bits[byte] = code ? code->bits : 0;
      lengths[byte] = code ? code->length : -1;
    }
  }

  static constexpr coffret_plugin_prefix_codes table{sizeof(coffret_plugin_prefix_codes), from_weights, get_codes};
};

template <class Codec>
struct RatingAdapter {
  static std::uint32_t rate(const coffret_plugin_settings* settings, const std::uint8_t* sample,
                            std::uint64_t size) noexcept {
    return static_cast<std::uint32_t>(Codec::rate(Settings{*settings}, Input{sample, size}));
  }

  static constexpr coffret_plugin_rating table{sizeof(coffret_plugin_rating), Codec::kind.is_filter ? 1U : 0U,
                                               Codec::kind.name, rate};
};

template <class Codec>
struct MemoryAdapter {
  static std::uint64_t working_bytes(const coffret_plugin_settings* settings, std::uint32_t direction,
                                     std::uint64_t block_size) noexcept {
    return Codec::working_bytes(Settings{*settings}, static_cast<Direction>(direction), block_size);
  }

  static constexpr coffret_plugin_memory table{sizeof(coffret_plugin_memory), working_bytes};
};

template <class Codec>
const void* find_extension(const char* name, std::uint32_t revision) {
  const std::string_view wanted = revision == 1 ? name : "";

  if constexpr (requires { &Codec::open_stream; }) {
    if (wanted == COFFRET_PLUGIN_STREAMING) {
      return &StreamingAdapter<Codec>::table;
    }
  }
  if constexpr (requires { Codec::named_dictionaries; }) {
    if (wanted == COFFRET_PLUGIN_NAMED_DICTIONARIES) {
      return &NamedDictionariesAdapter<Codec>::table;
    }
  }
  if constexpr (requires { &Codec::Dictionary::prefix_code; }) {
    if (wanted == COFFRET_PLUGIN_PREFIX_CODES) {
      return &PrefixCodesAdapter<typename Codec::Dictionary>::table;
    }
  }

  // A class from before these two extensions may have members of their names, so the whole call is asked for.
  if constexpr (requires(const Settings& settings) { Codec::rate(settings, Input{}); }) {
    if (wanted == COFFRET_PLUGIN_RATING) {
      return &RatingAdapter<Codec>::table;
    }
  }
  if constexpr (requires(const Settings& settings) { Codec::working_bytes(settings, Direction::encode, 0); }) {
    if (wanted == COFFRET_PLUGIN_MEMORY) {
      return &MemoryAdapter<Codec>::table;
    }
  }

  static constexpr coffret_plugin_explaining explaining = explaining_table<Codec>();
  return wanted == COFFRET_PLUGIN_EXPLAINING ? &explaining : nullptr;
}

template <class Codec>
struct CodecAdapter {
  static Codec& from(coffret_plugin_context* context) { return *reinterpret_cast<Codec*>(context); }

  static coffret_plugin_status create(const coffret_plugin_settings* settings, coffret_plugin_context** context,
                                      coffret_plugin_message* message) {
    return guarded(message,
                   [&] { *context = reinterpret_cast<coffret_plugin_context*>(new Codec{Settings{*settings}}); });
  }

  static void destroy(coffret_plugin_context* context) { delete &from(context); }

  static std::uint64_t bound(const coffret_plugin_context* context, std::uint64_t input_size) {
    return reinterpret_cast<const Codec*>(context)->bound(input_size);
  }

  static coffret_plugin_status encode(coffret_plugin_context* context, const std::uint8_t* input,
                                      std::uint64_t input_size, std::uint8_t* output, std::uint64_t capacity,
                                      std::uint64_t* output_size, coffret_plugin_message* message) {
    return guarded(message, [&] {
      if (capacity < bound(context, input_size)) {
        throw Failure{COFFRET_PLUGIN_OUTPUT_FULL, "the output buffer is smaller than the bound"};
      }

      *output_size = from(context).encode(Input{input, input_size}, Output{output, capacity});
    });
  }

  static coffret_plugin_status decode(coffret_plugin_context* context, const std::uint8_t* input,
                                      std::uint64_t input_size, std::uint8_t* output, std::uint64_t output_size,
                                      coffret_plugin_message* message) {
    return guarded(message, [&] { from(context).decode(Input{input, input_size}, Output{output, output_size}); });
  }

  static constexpr auto list_options() {
    if constexpr (requires { Codec::options; }) {
      std::array<const coffret_plugin_option*, Codec::options.size()> pointers{};
      for (std::size_t position = 0; position < pointers.size(); ++position) {
        pointers[position] = &Codec::options[position];
      }
      return pointers;
    } else {
      return std::array<const coffret_plugin_option*, 0>{};
    }
  }

  static constexpr const coffret_plugin_serializer* serializer() {
    if constexpr (requires { typename Codec::Dictionary; }) {
      return &SerializerAdapter<typename Codec::Dictionary>::table;
    } else {
      return nullptr;
    }
  }

  static constexpr auto options = list_options();

  static constexpr coffret_plugin_codec descriptor{
      .struct_size = sizeof(coffret_plugin_codec),
      .abi_version = COFFRET_PLUGIN_ABI_VERSION,
      .id = Codec::identity.id,
      .revision = Codec::identity.revision,
      .option_count = static_cast<std::uint32_t>(options.size()),
      .name = Codec::identity.name,
      .summary = Codec::identity.summary,
      .options = options.data(),
      .create_context = create,
      .destroy_context = destroy,
      .bound = bound,
      .encode = encode,
      .decode = decode,
      .serializer = serializer(),
      .find_extension = find_extension<Codec>,
  };
};

}  // namespace detail
#pragma GCC visibility pop

/// The value for the entry point to return.
template <class Codec>
[[gnu::visibility("hidden")]] const coffret_plugin_codec* describe(std::uint32_t host_abi_version) {
  return host_abi_version >= COFFRET_PLUGIN_ABI_VERSION ? &detail::CodecAdapter<Codec>::descriptor : nullptr;
}

}  // namespace coffret::plugin

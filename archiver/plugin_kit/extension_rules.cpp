#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "console/quantities.hpp"
#include "os/memory.hpp"
#include "plugin_kit/guarded_coder.hpp"
#include "plugin_kit/raw_plugin.hpp"

#include <fmt/core.h>

#include <array>
#include <functional>
#include <set>

namespace coffret::cli {
namespace {

/// The defaults in the first case, and each other choice in turn.
RawSettings settings_for_case(const CheckCase& check) {
  const std::vector<RawSettings> choices = RawSettings::each_choice(check.codec);
  return choices[check.seed % choices.size()];
}

// ---- explaining ----

/// `write` asks the plugin for a text. Returns the number of its lines.
std::ptrdiff_t check_text_for_people(const std::function<coffret_plugin_status(const coffret_plugin_sink*)>& write) {
  const auto is_control = [](std::uint8_t letter) {
    return (letter < ' ' && letter != '\n' && letter != '\t' && letter != '\r') || letter == 0x7f;
  };

  RawSink sink;
  const coffret_plugin_status status = write(sink.get());
  require(status == COFFRET_PLUGIN_OK || is_refusal(status), "the answer is neither OK nor a refusal");

  const std::string_view text = view_as_text(sink.bytes());
  require(is_valid_utf8(text) && std::ranges::none_of(sink.bytes(), is_control), "its text is not printable UTF-8");

  RawSink refusing{true};
  refusing.require_obedience(write(refusing.get()));
  return std::ranges::count(text, '\n');
}

void check_explaining(CheckCase& check) {
  // plugin.h says "a few hundred".
  constexpr std::ptrdiff_t max_lines = 1000;

  const auto table = raw_extension<coffret_plugin_explaining>(check.codec, COFFRET_PLUGIN_EXPLAINING);
  RawSettings settings = settings_for_case(check);
  coffret_plugin_message message{};

  std::optional<RawDictionary> dictionary;
  if (check.dictionary && check.seed % 3 == 2) {
    settings.dictionary = dictionary.emplace(check.codec, *check.dictionary).get();
  }

  if (table.explain != nullptr) {
    const auto pattern = static_cast<Pattern>(check.seed % pattern_count);
    const std::size_t size_bytes = check.seed == 0 ? 0 : check.seed <= pattern_count ? 40'000 : check.data.any_size(12);
    const GuardedBuffer input{check.data.block(pattern, size_bytes),
                              check.seed % 2 == 0 ? GuardedEnd::front : GuardedEnd::back};

    check.progress.note(fmt::format("explaining {} bytes ({})", size_bytes, settings.describe()));
    const std::ptrdiff_t line_count = check_text_for_people([&](const coffret_plugin_sink* sink) {
      return table.explain(settings.get(), input.bytes().data(), size_bytes, sink, &message);
    });
    require(line_count <= max_lines, fmt::format("its explanation has {} lines", line_count));
  }

  if (table.tabulate != nullptr && dictionary) {
    check.progress.note("making a dictionary's table");
    check_text_for_people(
        [&](const coffret_plugin_sink* sink) { return table.tabulate(dictionary->get(), sink, &message); });
  }
}

// ---- named-dictionaries ----

Dictionary load_named_dictionary(const CheckCase& check, const std::string& name) {
  check.progress.note(fmt::format("parsing the dictionary \"{}\"", name));
  try {
    return Dictionary::named(check.codec, name);
  } catch (const Error& error) {
    throw error.within(fmt::format("the dictionary \"{}\" does not load", name));
  }
}

void check_named_dictionaries(CheckCase& check) {
  for (const std::string& name : check.codec.dictionary_names()) {
    const Dictionary dictionary = load_named_dictionary(check, name);

    // An archive holds the dictionary's bytes, so those are what a reader decodes with.
    const Dictionary stored = Dictionary::deserialize(check.codec, dictionary.serialize());
    const Bytes input = check.seed == 0 ? check.data.record() : check.data.any_block(check.data.any_size(12));

    try {
      const Bytes coded = GuardedCoder{check, {.dictionary = dictionary}}.encode(input);
      require(CodersAtEveryLevel{check, {.dictionary = stored}}.decode(coded, input.size()) == input,
              fmt::format("with \"{}\", what it decodes is not what it encoded", name));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::unsupported) {
        throw;
      }
    }
  }
}

// ---- prefix-codes ----

using Weights = std::array<std::uint64_t, 256>;

/// The bits that Huffman's code spends: each merge of the two lightest trees adds one to all that they hold.
std::uint64_t least_total_bits(const Weights& weights) {
  std::multiset<std::uint64_t> trees{weights.begin(), weights.end()};
  trees.erase(0);

  std::uint64_t total = 0;
  while (trees.size() > 1) {
    const std::uint64_t lightest = trees.extract(trees.begin()).value();
    const std::uint64_t merged = lightest + trees.extract(trees.begin()).value();
    trees.insert(merged);
    total += merged;
  }
  return total;
}

void require_prefix_free(const std::vector<PrefixCode>& codes) {
  const auto first_bits = [](const PrefixCode& code, int count) {
    return count == 0 ? 0 : code.bits << (64 - code.length) >> (64 - count);
  };

  for (const PrefixCode& code : codes) {
    for (const PrefixCode& other : codes) {
      if (other.byte != code.byte && code.length <= other.length &&
          first_bits(other, code.length) == first_bits(code, code.length)) {
        require(false, fmt::format("the code of byte {} starts that of byte {}", code.byte, other.byte));
      }
    }
  }
}

void check_no_weights(const CheckCase& check) {
  check.progress.note("making a code from weights that are all 0");
  try {
    Dictionary::from_weights(check.codec, {});
  } catch (const Error& error) {
    require(error.code() == ErrorCode::unsupported, "the answer is not UNSUPPORTED");
    return;
  }
  require(false, "it answers OK, and not UNSUPPORTED");
}

void check_prefix_codes(CheckCase& check) {
  if (check.seed == 0) {
    check_no_weights(check);
    return;
  }

  Weights weights{};
  for (std::size_t count = check.seed == 1 ? 1 : 2 + check.data.any_size(10); count > 0; --count) {
    const std::size_t byte = check.data.below(weights.size());
    weights.at(byte) = 1 + check.data.any_size(16);
  }

  const std::size_t byte_count = weights.size() - static_cast<std::size_t>(std::ranges::count(weights, 0));
  check.progress.note(fmt::format("making a code from {} weights", byte_count));
  const std::vector<PrefixCode> codes = Dictionary::from_weights(check.codec, weights).prefix_codes();

  std::uint64_t total_bits = 0;
  for (const PrefixCode& code : codes) {
    require(weights.at(code.byte) != 0, fmt::format("byte {} weighs 0, and has a code", code.byte));
    total_bits += weights.at(code.byte) * static_cast<std::uint64_t>(code.length);
  }
  require(codes.size() == byte_count, "a byte has a weight, and no code of 0 to 64 bits");
  require_prefix_free(codes);

  // A lone byte may get one bit or none.
  require(byte_count == 1 || total_bits == least_total_bits(weights),
          fmt::format("its code takes {} bits, and an optimal one {}", total_bits, least_total_bits(weights)));
}

// ---- rating ----

void check_rating(CheckCase& check) {
  constexpr std::size_t max_sample_bytes = 4096;
  const auto table = raw_extension<coffret_plugin_rating>(check.codec, COFFRET_PLUGIN_RATING);
  RawSettings settings = settings_for_case(check);

  const auto rate = [&](ByteView sample, CpuLevel cpu, GuardedEnd end) {
    check.progress.note(fmt::format("rating {} bytes ({}, CPU {})", sample.size(), settings.describe(), name_of(cpu)));
    const GuardedBuffer guarded{sample, end};
    return table.rate(settings.get(cpu), guarded.bytes().data(), sample.size());
  };

  // Small sizes in turn, then full samples and any sizes.
  const std::size_t size_bytes = check.seed <= 70      ? check.seed
                                 : check.seed % 2 == 0 ? max_sample_bytes
                                                       : check.data.below(max_sample_bytes);
  const Bytes sample = check.data.any_block(size_bytes);

  const std::uint32_t rating = rate(sample, cpu_level(), GuardedEnd::back);
  require(rating <= COFFRET_PLUGIN_RATING_CERTAIN, fmt::format("its rating is {}, and the highest is 100", rating));

  rate(check.data.any_block(max_sample_bytes), cpu_level(), GuardedEnd::back);
  for (int level = 0; level <= static_cast<int>(cpu_level()); ++level) {
    require(rate(sample, static_cast<CpuLevel>(level), GuardedEnd::front) == rating,
            "the rating depends on the CPU level, on the buffer, or on an earlier sample");
  }
}

// ---- memory ----

void check_memory_never_falls(CheckCase& check) {
  const auto table = raw_extension<coffret_plugin_memory>(check.codec, COFFRET_PLUGIN_MEMORY);
  RawSettings settings = settings_for_case(check);
  settings.level = min_level + static_cast<int>(check.seed % max_level);

  for (const std::uint32_t direction : {COFFRET_PLUGIN_ENCODE, COFFRET_PLUGIN_DECODE}) {
    std::uint64_t before = 0;

    for (std::uint64_t size = 0; size <= COFFRET_PLUGIN_MAX_BLOCK_BYTES; size += 1 + size / 8) {
      check.progress.note(fmt::format("asking for the memory of a block of {} bytes ({})", size, settings.describe()));
      const std::uint64_t stated = table.working_bytes(settings.get(), direction, size);
      require(stated >= before, fmt::format("it states {} bytes, and {} for a smaller block", stated, before));
      before = stated;
    }
  }
}

void require_memory_within(std::uint64_t stated_bytes, const std::function<void()>& work) {
  // For the code that is paged in, the stack, and the allocator's rounding to huge pages.
  constexpr std::uint64_t allowance_bytes = std::uint64_t{6} << 20;

  const std::uint64_t taken_bytes = os::measure_memory(work).value_or(0);
  require(taken_bytes <= allowance_bytes || taken_bytes - allowance_bytes <= stated_bytes,
          fmt::format("it takes over {} more memory than the {} that it states", format_size(allowance_bytes),
                      format_size(stated_bytes)));
}

void check_memory_taken(CheckCase& check) {
  const CoderOptions options{.level = min_level};
  const Coder asked{check.codec, options};

  const Bytes input = check.data.block(Pattern::mixed, full_block_bytes);
  Bytes coded(asked.bound(input.size()), 1);
  Bytes decoded(input.size(), 1);

  check.progress.note(fmt::format("measuring the memory for encoding {} bytes", input.size()));
  require_memory_within(asked.encoding_memory_bytes(input.size()), [&] {
    coded.resize(Coder{check.codec, options}.encode(input, coded));
  });

  check.progress.note(fmt::format("measuring the memory for decoding {} bytes", input.size()));
  require_memory_within(Coder{check.codec}.decoding_memory_bytes(input.size()),
                        [&] { Coder{check.codec}.decode(coded, decoded); });
}

void check_memory(CheckCase& check) {
  check_memory_never_falls(check);
  if (check.seed == 0) {
    check_memory_taken(check);
  }
}

}  // namespace

std::vector<Rule> extension_rules() {
  using enum DictionaryUse;
  return {
      streaming_rule(),
      {COFFRET_PLUGIN_EXPLAINING, "an explanation is short, printable text", 24, if_any, check_explaining, true},
      {COFFRET_PLUGIN_NAMED_DICTIONARIES, "each dictionary that it ships with loads and works", 4, none,
       check_named_dictionaries, true},
      {COFFRET_PLUGIN_PREFIX_CODES, "weights give an optimal prefix code", 20, none, check_prefix_codes, true},
      {COFFRET_PLUGIN_RATING, "a sample gets 0 to 100, and always the same", 200, none, check_rating, true},
      {COFFRET_PLUGIN_MEMORY, "the memory that it states is enough, and grows with the block", 18, none, check_memory,
       true},
  };
}

}  // namespace coffret::cli

#include <coffret/plugin.h>
#include <coffret/error.hpp>

#include "plugin_kit/guarded_coder.hpp"

#include <fmt/core.h>

#include <future>

namespace coffret::cli {
namespace {

/// Every size up to a little past 256, and then each power of two with its neighbours.
std::vector<std::size_t> edge_sizes() {
  std::vector<std::size_t> sizes;
  for (std::size_t size = 0; size <= 270; ++size) {
    sizes.push_back(size);
  }
  for (std::size_t power = 512; power <= std::size_t{128} * 1024; power *= 2) {
    sizes.insert(sizes.end(), {power - 1, power, power + 1});
  }
  return sizes;
}

void check_round_trip(CheckCase& check) {
  static const std::vector<std::size_t> sizes = edge_sizes();
  CodersAtEveryLevel coders{check};

  if (check.seed < sizes.size()) {
    coders.round_trip(check.data.block(Pattern::mixed, sizes[check.seed]));
    coders.round_trip(check.data.block(Pattern::one_value, sizes[check.seed]));
  } else if (const std::size_t pattern = check.seed - sizes.size(); pattern < pattern_count) {
    coders.round_trip(check.data.block(static_cast<Pattern>(pattern), 140'001));
  } else {
    coders.round_trip(check.data.any_block(check.data.any_size(16)));
  }
}

void check_full_block(CheckCase& check) {
  const Bytes input = check.data.block(Pattern::mixed, full_block_bytes);
  CodersAtEveryLevel coders{check, {.level = min_level}};
  require(coders.decode(coders.encode(input), input.size()) == input, "what it decodes is not what it encoded");
}

/// Both ends of "9 to 16", or each word of "auto, 1, 2".
std::vector<std::string> values_to_try(const CodecOption& option) {
  const std::string separator = option.allowed_values.find(", ") == std::string::npos ? " to " : ", ";
  const std::string list = option.allowed_values + separator;

  std::vector<std::string> values;
  for (std::size_t start = 0, end = 0; (end = list.find(separator, start)) != std::string::npos;
       start = end + separator.size()) {
    values.push_back(list.substr(start, end - start));
  }
  return values;
}

/// BAD_OPTION is a fair answer: a value may be meant for a stream format, or not go with the others.
bool accepts_for_blocks(const CheckCase& check, const CoderOptions& options) {
  try {
    GuardedCoder{check, options}.encode({});
    return true;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument || options.options.empty()) {
      throw;
    }
    return false;
  }
}

CoderOptions any_settings(CheckCase& check) {
  CoderOptions settings{.level = min_level + static_cast<int>(check.data.below(max_level))};
  for (const CodecOption& option : check.codec.options()) {
    const std::vector<std::string> values = values_to_try(option);
    if (check.data.below(2) == 0) {
      settings.options[option.name] = values[check.data.below(values.size())];
    }
  }
  return accepts_for_blocks(check, settings) ? settings : CoderOptions{.level = settings.level};
}

/// The first case tries each level and each option's values alone. The others try them together.
void check_options(CheckCase& check) {
  std::vector<CoderOptions> trials{any_settings(check)};
  if (check.seed == 0) {
    for (int level = min_level; level <= max_level; ++level) {
      trials.push_back({.level = level});
    }
    for (const CodecOption& option : check.codec.options()) {
      for (const std::string& value : values_to_try(option)) {
        trials.push_back({.options = {{option.name, value}}});
      }
    }
  }

  for (const CoderOptions& settings : trials) {
    if (accepts_for_blocks(check, settings)) {
      CodersAtEveryLevel coders{check, settings};
      coders.round_trip({});
      coders.round_trip(check.data.block(Pattern::mixed, 3001));
      coders.round_trip(check.data.block(Pattern::words, 12'001));
    }
  }
}

void check_bound(CheckCase& check) {
  GuardedCoder coder{check, any_settings(check)};

  // No lossless code is shorter for every input, so a lower bound is wrong, or has overflowed.
  require(coder.bound(COFFRET_PLUGIN_MAX_BLOCK_BYTES) >= COFFRET_PLUGIN_MAX_BLOCK_BYTES,
          "the bound is less than the input");

  const Bytes input =
      check.data.block(check.seed % 4 == 3 ? Pattern::counting : Pattern::noise, check.data.any_size(17));
  require(coder.encode_within(input, coder.bound(input.size()), GuardedEnd::back).has_value(),
          "it answers OUTPUT_FULL with all the room that its bound asks for");
}

void check_short_buffer(CheckCase& check) {
  const Bytes input = check.data.any_block(1 + check.data.any_size(12));
  GuardedCoder coder{check, {}};
  const Bytes coded = coder.encode(input);

  for (const std::size_t capacity :
       {std::size_t{0}, coded.size() / 2, coded.size() - std::min<std::size_t>(coded.size(), 1), coded.size()}) {
    const std::optional<Bytes> result = coder.encode_within(input, capacity, GuardedEnd::back);
    require(!result || result == coded, "it answers OK, but has not written the whole block");
  }
  require(coder.encode(input) == coded, "the context is spoilt after OUTPUT_FULL");
}

void check_exact_sizes(CheckCase& check) {
  const auto pattern = static_cast<Pattern>(check.seed % pattern_count);
  const Bytes input = check.data.block(pattern, check.seed % 2 == 0 ? 200 : 3000);
  CodersAtEveryLevel coders{check};
  Bytes coded = coders.encode(input);

  // A last symbol may hide in the bits that pad a byte, so a size that is one off need not be noticed. Nor need any,
  // where the data is so regular that a block may only say "and so on".
  const bool is_irregular = pattern == Pattern::noise || pattern == Pattern::words || pattern == Pattern::skewed;
  coders.decode(coded, input.size() - 1);
  coders.decode(coded, input.size() + 1);
  for (const std::size_t size : {std::size_t{0}, input.size() / 2, input.size() * 2}) {
    require(!coders.decode(coded, size) || !is_irregular,
            fmt::format("it accepts a block that holds {} bytes", input.size()));
  }

  for (std::size_t cut = 1; cut <= coded.size(); cut += 1 + coded.size() / 256 * 8) {
    require(!coders.decode(ByteView{coded}.first(coded.size() - cut), input.size()),
            fmt::format("it accepts a block of {} bytes that is cut short", coded.size()));
  }

  coded.resize(coded.size() + 8);
  require(!coders.decode(coded, input.size()), "it accepts a block that has 8 bytes after its end");
}

void check_corrupt_input(CheckCase& check) {
  const Bytes input = check.data.any_block(check.seed % 16 == 15 ? 140'000 : 1 + check.data.any_size(13));
  CodersAtEveryLevel coders{check};
  const Bytes coded = coders.encode(input);

  for (int attempt = 0; attempt < 10; ++attempt) {
    coders.decode(check.data.damage(coded), input.size());
  }
  for (int attempt = 0; attempt < 4; ++attempt) {
    const Bytes arbitrary = check.data.any_block(check.data.any_size(9));
    coders.decode(arbitrary, check.data.any_size(11));
  }
  require(coders.decode(coded, input.size()) == input, "the context is spoilt after a corrupt block");
}

void check_determinism(CheckCase& check) {
  CoderOptions settings = any_settings(check);
  GuardedCoder used{check, settings};

  for (int turn = 0; turn < 4; ++turn) {
    const Bytes input = check.data.any_block(turn == 1 && check.seed % 4 == 0 ? 140'000 : check.data.any_size(13));
    settings.max_cpu_level = turn % 2 == 0 ? CpuLevel::portable : cpu_level();

    const Bytes from_new_context = GuardedCoder{check, settings}.encode(input, GuardedEnd::front);
    require(used.encode(input) == from_new_context, "a new context wrote other bytes for the same input");
  }
}

struct ThreadJob {
  CoderOptions settings;
  Bytes input;
  Bytes coded;
};

void repeat_job(const CheckCase& check, const ThreadJob& job) {
  GuardedCoder coder{check, job.settings};
  for (int repeat = 0; repeat < 6; ++repeat) {
    require(coder.encode(job.input) == job.coded, "beside other threads, it writes other bytes than alone");
    require(coder.decode(job.coded, job.input.size(), GuardedEnd::back) == job.input,
            "beside other threads, it does not decode what it encoded");
  }
}

void check_threads(CheckCase& check) {
  std::vector<ThreadJob> jobs(4);
  for (ThreadJob& job : jobs) {
    job.settings = check.seed % 2 == 0 ? any_settings(check) : CoderOptions{.dictionary = check.dictionary};
    job.input = check.data.block(Pattern::mixed, 20'000);
    job.coded = GuardedCoder{check, job.settings}.encode(job.input);
  }

  // Declared last, so that a failure to start a thread releases the others before it waits for them.
  std::vector<std::future<void>> threads;
  std::promise<void> start;
  const std::shared_future<void> has_started = start.get_future();

  threads.reserve(jobs.size());
  for (const ThreadJob& job : jobs) {
    threads.push_back(std::async(std::launch::async, [&check, &job, has_started] {
      has_started.wait();
      repeat_job(check, job);
    }));
  }

  start.set_value();
  for (std::future<void>& thread : threads) {
    thread.get();
  }
}

}  // namespace

std::vector<Rule> block_rules() {
  using enum DictionaryUse;
  return {
      {"round-trip", "blocks of every edge size and texture come back", 340, none, check_round_trip},
      {"full-block", "a block of an archive's usual size comes back", 1, none, check_full_block},
      {"options", "a block decodes without the level and options that encoded it", 8, none, check_options},
      {"bound", "the bound is room enough for any input", 40, none, check_bound},
      {"short-buffer", "too little room gives OUTPUT_FULL, and no stray write", 30, none, check_short_buffer},
      {"exact-sizes", "a block cut short, lengthened or of another size is CORRUPT", 14, none, check_exact_sizes},
      {"corrupt-input", "on any input, the decoder stays in its buffers and usable", 64, none, check_corrupt_input},
      {"determinism", "the bytes depend neither on the CPU nor on earlier blocks", 16, none, check_determinism},
      {"threads", "contexts work side by side, and share a dictionary", 4, if_any, check_threads},
  };
}

}  // namespace coffret::cli

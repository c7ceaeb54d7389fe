#include <coffret/writer.hpp>

#include "base/features.hpp"
#include "codec/auto_plan.hpp"
#include "format/path.hpp"
#include "write/memory_plan.hpp"
#include "write/writer_state.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

void check_numbers(const WriterOptions& options) {
  const bool is_in_range = options.block_bytes >= format::kibibyte && options.block_bytes <= format::max_block_bytes;
  if (!is_in_range && options.block_bytes != WriterOptions::block_bytes_by_level) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("the block size must be from 1 KiB to 256 MiB, not {} bytes", options.block_bytes)};
  }
  if (const double percent = options.recovery_percent.value_or(0); percent != 0 && !(percent >= 1 && percent <= 100)) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("recovery records take from 1 to 100 percent, or 0 for none, not {}", percent)};
  }
  if (options.passphrase && options.passphrase->empty()) {
    throw Error{ErrorCode::invalid_argument, "the passphrase is empty"};
  }

  format::KeyRecord{.passes = options.key_cost.passes, .memory_kibibytes = options.key_cost.memory_kibibytes}
      .check_costs(ErrorCode::invalid_argument);
}

void check_features(const WriterOptions& options) {
  if (options.passphrase) {
    encryption_feature.require();
  }
  if (options.recovery_percent.value_or(0) != 0) {
    recovery_feature.require();
  }
}

write::CodingPlans checked_plans(const WriterOptions& options) {
  check_numbers(options);
  check_features(options);

  codec::CodingPlan blocks =
      codec::CodingPlan::for_blocks(options.codec, options.level, options.dictionary, options.codecs);
  if (blocks.is_automatic) {
    codec::enter_candidates(blocks, options.level, options.tried_codecs, options.codecs);
  } else if (!options.tried_codecs.empty()) {
    throw Error{ErrorCode::invalid_argument, "codecs can be tried only with \"auto\", and without a dictionary"};
  }

  blocks.check_options();
  auto classifier = std::make_shared<const codec::Classifier>(blocks);
  return {std::move(blocks), codec::CodingPlan::for_metadata(options.level, options.codecs), std::move(classifier)};
}

unsigned affordable_threads(const WriterOptions& options, const codec::CodingPlan& plan) {
  return write::MemoryPlan{options, plan, write::Layout::of(options, plan, options.passphrase.has_value())}.threads();
}

std::string checked_path(std::string_view path) {
  std::string tidy = format::tidy_path(path);
  if (path.starts_with('/') || !format::is_safe_path(tidy)) {
    throw Error{
        ErrorCode::invalid_argument,
        fmt::format("\"{}\" cannot be a path in an archive, which is relative and has no \"..\"", printable(path))};
  }
  return tidy;
}

Entry checked_entry(Entry entry) {
  entry.path = checked_path(entry.path);
  if (entry.type == EntryType::hard_link) {
    entry.link_target = checked_path(entry.link_target);
  }

  try {
    format::check_entry(entry, ErrorCode::invalid_argument);
  } catch (const Error& error) {
    throw Error{ErrorCode::invalid_argument, error.what(), error.remedy()}.within(printable(entry.path));
  }
  return entry;
}

}  // namespace

Writer::State::State(const std::filesystem::path& path, const WriterOptions& given_options)
    : options{given_options},
      plans{checked_plans(options)},
      name{printable(path.string())},
      reporter{options.observer} {
  options.threads = affordable_threads(options, plans.blocks);
}

void Writer::State::write_as_to_a_file() {
  // Without sharing the kind of sink makes no difference, and with encryption no two archives are the same.
  if (!started_builder && !sink->can_read_back() && options.deduplicate && !options.passphrase) {
    sink = &read_back_sink.emplace(*sink);
  }
}

write::ArchiveBuilder& Writer::State::builder() {
  if (started_builder) {
    return *started_builder;
  }

  if (previous_version && options.dictionary) {
    const auto next_number = static_cast<std::uint32_t>(previous_version->index.dictionary_offsets.size() + 1);
    plans.blocks.dictionary_number = previous_version->find_dictionary(*options.dictionary).value_or(next_number);
  }

  const bool is_own_file = own_sink != nullptr && !read_back_sink;
  started_builder.emplace(write::Setup{*sink, options, plans, previous_version.get(), is_own_file, known_chunks});
  wipe(options);
  return *started_builder;
}

void Writer::State::add(Entry entry, Source* content, const write::ChangeHints& hints) {
  const std::string path = reporter.follows_progress() ? entry.path : "";
  const bool may_go_unread = merger && content != nullptr && (hints.trusts_stamp || hints.is_same_content);
  const std::uint64_t unread_bytes = may_go_unread ? entry.size : 0;

  if (merger) {
    merger->add(builder(), std::move(entry), content, hints);
  } else {
    builder().add(std::move(entry), content);
  }
  builder().report_added(path, unread_bytes);
}

void Writer::State::add_given(Entry entry, Source* content) {
  std::exception_ptr lost_content;
  run([&] {
    try {
      add(std::move(entry), content, {});
    } catch (const ContentError&) {
      lost_content = std::current_exception();
    }
  });

  if (lost_content) {
    std::rethrow_exception(lost_content);
  }
}

std::optional<std::vector<std::string>> Writer::State::all_mount_points() {
  bool is_known = knows_mount_points;
  if (merger) {
    const std::vector<std::string> kept = merger->kept_mount_points();
    mount_points.insert(kept.begin(), kept.end());

    // Among the files that stay, mount points are known only if the version before recorded them.
    if (is_known != merger->records_mount_points() && merger->keeps_files_below("")) {
      is_known = merger->records_mount_points();
    }
  }
  if (!is_known && mount_points.empty()) {
    return std::nullopt;
  }

  std::vector<std::string> paths{mount_points.begin(), mount_points.end()};
  paths.resize(std::min(paths.size(), format::IndexExtension::max_mount_points));
  return paths;
}

void Writer::State::learn_dictionary(const Samples& samples) {
  if (started_builder || options.dictionary) {
    throw Error{ErrorCode::invalid_argument, "training comes before any entry, and in place of a given dictionary"};
  }
  if (plans.blocks.codecs.empty()) {
    throw Error{ErrorCode::invalid_argument, "\"stored\" has no dictionaries"};
  }

  const std::string chain = plans.blocks.is_automatic ? "zstd" : options.codec;
  TrainingOptions training{.level = options.level};

  // The archive pays for its dictionary, so a small one gets a small dictionary.
  training.max_bytes = std::clamp<std::size_t>(samples.size_bytes() / 32, format::kibibyte, training.max_bytes);

  try {
    options.dictionary = Dictionary::train_in_chain(options.codecs, chain, samples.pieces(), training);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::unsupported) {
      throw;
    }
    reporter.notice(error.within("going on without a dictionary").what(), error.remedy());
  }
  plans = checked_plans(options);
}

Writer::Writer(std::unique_ptr<State> state) : state_{std::move(state)} {}

Writer::Writer(const std::filesystem::path& path, const WriterOptions& options)
    : Writer{std::make_unique<State>(path, options)} {
  state_->own_sink = with_context(
      state_->name, [&] { return std::make_unique<FileSink>(path, options.replace, options.observer.on_notice); });
  state_->sink = state_->own_sink.get();

  std::error_code ignored;
  state_->archive_path = std::filesystem::absolute(path, ignored);
}

Writer::Writer(Sink& sink, const WriterOptions& options) : Writer{std::make_unique<State>("", options)} {
  state_->sink = &sink;
}

Writer::Writer(Writer&&) noexcept = default;
Writer& Writer::operator=(Writer&&) noexcept = default;
Writer::~Writer() = default;

void Writer::add_bytes(std::string_view path, ByteView content) {
  MemorySource source{content};
  add({.path = std::string{path}, .size = content.size()}, source);
}

void Writer::add_bytes(std::string_view path, std::string_view content) {
  add_bytes(path, view_as_bytes(content));
}

void Writer::add_stream(std::string_view path, Source& content) {
  add({.path = std::string{path}}, content);
}

void Writer::add(const Entry& entry) {
  state_->add_given(checked_entry(entry), nullptr);
}

void Writer::add(const Entry& entry, Source& content) {
  Entry checked = checked_entry(entry);
  if (entry.type != EntryType::file) {
    throw Error{ErrorCode::invalid_argument, printable(entry.path) + ": only a file has content"};
  }
  state_->add_given(std::move(checked), &content);
}

void Writer::remove(std::string_view path) {
  const std::string root = write::held_root(path, state_->merger.get());
  state_->run([&] { state_->merger->drop(root); });
}

WriteSummary Writer::close() {
  WriteSummary summary;
  state_->run([&] {
    if (state_->merger) {
      state_->merger->finish(state_->builder());
    }
    summary = state_->builder().finish(state_->all_mount_points());
    summary.version = state_->previous_version ? state_->previous_version->version_number + 1 : 1;
  });

  // This also lets go of the lock.
  state_->is_open = false;
  state_->started_builder.reset();
  state_->merger.reset();
  state_->previous_version.reset();
  state_->read_back_sink.reset();
  state_->own_sink.reset();
  return summary;
}

}  // namespace coffret

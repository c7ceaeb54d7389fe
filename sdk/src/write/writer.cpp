#include <coffret/writer.hpp>

#include "format/path.hpp"
#include "write/writer_state.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

write::CodingPlans checked_plans(const WriterOptions& options) {
  if (options.block_bytes < format::kibibyte || options.block_bytes > format::max_block_bytes) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("the block size must be from 1 KiB to 64 MiB, not {} bytes", options.block_bytes)};
  }

  codec::CodingPlan blocks =
      codec::CodingPlan::for_blocks(options.codec, options.level, options.dictionary, options.codecs);
  blocks.check_options();
  return {std::move(blocks), codec::CodingPlan::for_metadata(options.level, options.codecs)};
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
    throw Error{ErrorCode::invalid_argument, error.what()}.within(printable(entry.path));
  }
  return entry;
}

}  // namespace

Writer::State::State(Sink* given_sink, const std::filesystem::path& path, WriterOptions given_options)
    : options{std::move(given_options)},
      plans{checked_plans(options)},
      name{printable(path.string())},
      reporter{options.observer},
      sink{given_sink} {
  if (sink == nullptr) {
    with_context(name, [&] { sink = &file.emplace(path, options.replace); });
    std::error_code ignored;
    archive_path = std::filesystem::absolute(path, ignored);
  }
}

write::ArchiveBuilder& Writer::State::builder() {
  return started_builder ? *started_builder : started_builder.emplace(*sink, plans, options);
}

void Writer::State::learn_dictionary(const Samples& samples) {
  if (started_builder || options.dictionary) {
    throw Error{ErrorCode::invalid_argument, "training comes before any entry, and in place of a given dictionary"};
  }
  if (plans.blocks.codecs.empty()) {
    throw Error{ErrorCode::invalid_argument, "\"stored\" has no dictionaries"};
  }

  const codec::PlannedCodec& learner = plans.blocks.codecs[plans.blocks.is_automatic ? codec::CodingPlan::general : 0];
  TrainingOptions training{.options = learner.options.options, .level = options.level};

  // The archive pays for its dictionary, so a small one gets a small dictionary.
  training.max_bytes = std::clamp<std::size_t>(samples.size_bytes() / 32, format::kibibyte, training.max_bytes);

  try {
    options.dictionary = Dictionary::train(learner.codec, samples.pieces(), training);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::unsupported) {
      throw;
    }
    reporter.notice(error.within("going on without a dictionary").what());
  }
  plans = checked_plans(options);
}

Writer::Writer(const std::filesystem::path& path, const WriterOptions& options)
    : state_{std::make_unique<State>(nullptr, path, options)} {}

Writer::Writer(Sink& sink, const WriterOptions& options) : state_{std::make_unique<State>(&sink, "", options)} {}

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
  Entry checked = checked_entry(entry);
  state_->run([&] { state_->builder().add(std::move(checked), nullptr); });
}

void Writer::add(const Entry& entry, Source& content) {
  Entry checked = checked_entry(entry);
  if (entry.type != EntryType::file) {
    throw Error{ErrorCode::invalid_argument, printable(entry.path) + ": only a file has content"};
  }
  state_->run([&] { state_->builder().add(std::move(checked), &content); });
}

WriteSummary Writer::close() {
  WriteSummary summary;
  state_->run([&] { summary = state_->builder().finish(); });
  state_->is_open = false;
  state_->started_builder.reset();
  return summary;
}

}  // namespace coffret

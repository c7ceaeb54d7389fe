#include "reader/reader_state.hpp"

#include "catalog/indexed_traversal.hpp"
#include "frames/tail.hpp"

namespace coffret {

Reader::State::State(State& other, std::uint32_t version)
    : context_{other.context_.options},
      input_{other.named([&]() -> auto& { return other.indexed().versions->source(); }), other.input_.identity()},
      has_warned_of_tail_{true} {
  context_.options.version = version;
  context_.unsealer = other.context_.unsealer;
  named([&] { reader_ = reader::open_other_version(other.indexed().versions, context_); });
}

reader::IndexedReader& Reader::State::indexed() {
  if (as<reader::LockedReader>() != nullptr) {
    throw Error{ErrorCode::wrong_passphrase, "the archive is encrypted, and no passphrase was given"};
  }
  if (as<reader::StreamedReader>() != nullptr) {
    throw Error{ErrorCode::invalid_argument, "a stream allows no random access, unless the option `spool` is set"};
  }
  return std::get<reader::IndexedReader>(*reader_);
}

std::unique_ptr<reader::Job> Reader::State::start_job(const Selection& paths, const std::vector<std::string>& exclude,
                                                      const Reporter* reporter) {
  const Reporter& told = reporter != nullptr ? *reporter : context_.reporter;
  auto job = std::make_unique<reader::Job>(paths, context_, told);

  if (auto* const streamed = as<reader::StreamedReader>()) {
    job->traversal = streamed->traverse(told);
  } else {
    job->traversal = std::make_shared<catalog::IndexedTraversal>(indexed().archive, indexed().lookup, job->filter, told,
                                                                 context_.options.threads);
  }
  job->filter.exclude(exclude);
  return job;
}

const reader::VersionList* Reader::State::versions() const {
  if (const auto* const locked = std::get_if<reader::LockedReader>(reader_.get())) {
    return locked->versions.get();
  }
  const auto* const indexed = std::get_if<reader::IndexedReader>(reader_.get());
  return indexed != nullptr ? indexed->versions.get() : nullptr;
}

std::uint64_t Reader::State::tail_bytes() const {
  return versions() != nullptr ? versions()->tail_bytes() : std::get<reader::StreamedReader>(*reader_).tail_bytes();
}

void Reader::State::warn_of_tail() {
  if (const std::uint64_t count = tail_bytes(); count > 0 && !has_warned_of_tail_.exchange(true)) {
    context_.warn(frames::trailing_bytes(count).what(), {Remedy::repair_tail});
  }
}

void Reader::State::report_restored_damage() const {
  if (versions() != nullptr && versions()->fallback() != nullptr) {
    versions()->fallback()->report(context_.reporter);
  }
}

}  // namespace coffret

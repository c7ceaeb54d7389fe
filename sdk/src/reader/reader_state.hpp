// Reader::State joins an input to one of the three kinds of reader. A method of Reader takes from it the one thing that
// its job needs: an IndexedReader, or a Job with a traversal.
#pragma once

#include <coffret/reader.hpp>

#include "base/error_context.hpp"
#include "reader/job_context.hpp"
#include "reader/open_archive.hpp"

#include <atomic>

namespace coffret {

struct Reader::State {
 public:
  /// Opens the archive. `from` is anything that an ArchiveInput is made of.
  template <class From>
  State(From&& from, const ReaderOptions& options, const std::string& default_name = {})
      : context_{options, default_name},
        input_{with_context(name(), [&] { return frames::ArchiveInput{std::forward<From>(from)}; })},
        reader_{with_context(name(), [this] { return reader::open_archive(input_, context_); })} {
    named([] {});
  }

  /// Opens another version of the archive that `other` has open. That one outlives this.
  State(State& other, std::uint32_t version);

  /// Keeps what the input refers to for as long as the archive is open.
  void keep(std::shared_ptr<void> owned) { owned_ = std::move(owned); }

  const std::string& name() const { return context_.options.name; }
  const reader::ReadContext& context() const { return context_; }
  const frames::ArchiveInput& input() const { return input_; }

  /// Null if the archive is open as another kind.
  template <class Kind>
  Kind* as() {
    return std::get_if<Kind>(reader_.get());
  }

  /// Throws, and says why, if the archive is a stream or locked.
  reader::IndexedReader& indexed();

  /// Problems go to `reporter`, or else to the reader's observer. Throws if the archive is locked.
  std::unique_ptr<reader::Job> start_job(const Selection& paths, const std::vector<std::string>& exclude,
                                         const Reporter* reporter = nullptr);

  /// For a stream, this is known at the end of its job.
  std::uint64_t tail_bytes() const;

  /// Warns once, if there is a tail.
  void warn_of_tail();

  /// Runs `action`, naming the archive in any Error, and reports the damage that parity has made up for meanwhile.
  template <class Action>
  decltype(auto) named(Action&& action) const {
    return with_context(name(), [&]() -> decltype(action()) {
      if constexpr (std::is_void_v<decltype(action())>) {
        action();
        report_restored_damage();
      } else {
        decltype(auto) result = action();
        report_restored_damage();
        return result;
      }
    });
  }

 private:
  /// Null for a stream.
  const reader::VersionList* versions() const;
  void report_restored_damage() const;

  std::shared_ptr<void> owned_;
  reader::ReadContext context_;
  frames::ArchiveInput input_;
  std::unique_ptr<reader::AnyReader> reader_;
  std::atomic<bool> has_warned_of_tail_{false};
};

}  // namespace coffret

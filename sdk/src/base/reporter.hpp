// Reporter is how a job tells its caller of problems, notices and progress, and learns that it is cancelled. It saves
// each job from checking which of the Observer's callbacks are set.
#pragma once

#include <coffret/observer.hpp>
#include <coffret/text.hpp>

#include <string>
#include <utility>

namespace coffret {

/// For the calling thread, unless a comment says otherwise.
class Reporter {
 public:
  explicit Reporter(Observer observer) : observer_{std::move(observer)} {}

  void problem(const std::string& path, const Error& error) const {
    if (!observer_.on_problem) {
      throw path.empty() ? error : error.within(printable(path));
    }
    observer_.on_problem(Problem{path, error});
  }

  void archive_problem(const Error& error) const { problem("", error); }

  void notice(const std::string& text, Remedy remedy = {}) const {
    if (wants(remedy)) {
      observer_.on_notice_with_remedy({text, remedy});
    } else if (observer_.on_notice) {
      observer_.on_notice(text);
    }
  }

  void unused_exclude(const std::string& pattern) const {
    if (observer_.on_unused_exclude) {
      observer_.on_unused_exclude(pattern);
    }
  }

  void warning(const std::string& text, Remedy remedy = {}) const {
    if (wants(remedy)) {
      observer_.on_notice_with_remedy({.text = text, .remedy = remedy, .is_warning = true});
    } else if (observer_.on_warning) {
      observer_.on_warning(text);
    } else {
      notice(text);
    }
  }

  bool follows_progress() const { return observer_.on_progress || observer_.on_entry; }

  void progress(const Progress& progress) const {
    if (observer_.on_progress) {
      observer_.on_progress(progress);
    }
  }

  void entry_done(const std::string& path) const {
    if (observer_.on_entry) {
      observer_.on_entry(path);
    }
  }

  /// Safe on any thread.
  void check_cancelled() const {
    if (observer_.cancel != nullptr && observer_.cancel->load(std::memory_order_relaxed)) {
      throw Error{ErrorCode::cancelled, "interrupted"};
    }
  }

 private:
  bool wants(Remedy remedy) const { return remedy.action != Remedy::none && observer_.on_notice_with_remedy; }

  Observer observer_;
};

}  // namespace coffret

// The engine of a comparison: it steps through two trees side by side, to any depth, and reports what differs.
#pragma once

#include <coffret/compare.hpp>

#include "compare/archive_side.hpp"
#include "compare/aspects.hpp"
#include "compare/scope.hpp"
#include "compare/side.hpp"
#include "extract/outcomes.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::compare {

/// What the later side is.
enum class Later { same_archive, other_archive, disk };

/// All that it is given outlives it.
class Comparison {
 public:
  struct Job {
    ArchiveSide& before;
    Side& after;
    Later later;
    Scope& scope;
    const CompareOptions& options;
    const Reporter& reporter;
    const Reader::OnDifference& take;
  };

  explicit Comparison(const Job& job) : job_{job}, outcomes_{job.reporter} {}

  void run();

 private:
  /// A directory on one side at least.
  struct Level {
    std::optional<Item> before;
    std::optional<Item> after;
    bool is_whole = false;  ///< the archive speaks for all of it, so any other name in it was added
    std::vector<std::string> names;
    std::size_t next = 0;

    const std::string& path() const { return before ? before->path : after->path; }
  };

  bool list(Level& level);
  std::vector<std::string> likely_additions(const Level& level, const std::vector<std::string>& unstored);
  std::optional<Level> visit(const Level& level, const std::string& name);

  void report(const std::string& path, const std::optional<Item>& before, const std::optional<Item>& after);
  std::vector<Aspect> differing_aspects(const Item& before, const Item& after);
  bool has_other_content(const Item& before, const Item& after);
  bool ignores(Aspect aspect) const;
  void advance(const std::string& path, std::uint64_t bytes);

  /// Whether the step succeeded. If not, that is a problem of this path.
  template <class Step>
  bool attempt(const std::string& path, Step&& step);

  Job job_;
  extract::Outcomes outcomes_;
  LinkPairing links_;
  Progress progress_;  // through the content of the earlier side
};

}  // namespace coffret::compare

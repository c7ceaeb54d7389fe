#include "compare/comparison.hpp"

#include "base/assert.hpp"
#include "format/path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace coffret::compare {
namespace {

std::optional<Item> only_directory(std::optional<Item> item) {
  return item && item->is_directory() ? std::move(item) : std::nullopt;
}

std::optional<Entry> entry_at(const std::string& path, const std::optional<Item>& item) {
  if (!item) {
    return std::nullopt;
  }

  Entry entry = item->entry;
  entry.path = path;
  return entry;
}

/// A file is compared once for each of its names.
std::uint64_t content_bytes_of(const EntryTree& tree) {
  std::uint64_t bytes = 0;
  for (const EntryTree::Node& node : tree.nodes) {
    bytes += node.entry.size * node.name_count;
  }
  return bytes;
}

}  // namespace

template <class Step>
bool Comparison::attempt(const std::string& path, Step&& step) {
  try {
    step();
    return true;
  } catch (const Error&) {
    outcomes_.fail(path.empty() ? "." : path, std::current_exception());
    return false;
  }
}

void Comparison::run() {
  if (job_.options.paths.empty() && job_.options.exclude.empty()) {
    progress_.total_content_bytes = content_bytes_of(job_.before.tree());
  }

  const Item top{.entry = {.type = EntryType::directory}, .is_implied = true};
  std::vector<Level> levels;
  if (Level level{top, top, job_.later != Later::disk || !job_.options.paths.empty()}; list(level)) {
    levels.push_back(std::move(level));
  }

  while (!levels.empty()) {
    job_.reporter.check_cancelled();
    Level& level = levels.back();
    if (level.next == level.names.size()) {
      levels.pop_back();
    } else if (std::optional<Level> below = visit(level, level.names[level.next++]); below && list(*below)) {
      levels.push_back(*std::move(below));
    }
  }

  job_.scope.report_unused(job_.reporter);
  outcomes_.finish();
}

/// If a directory cannot be listed, nothing is known of what is in it, so none of that is called removed.
bool Comparison::list(Level& level) {
  const std::vector<std::string> stored =
      level.before ? job_.before.names_in(*level.before) : std::vector<std::string>{};

  // One that holds a single directory is only the way to what was stored.
  const bool is_only_a_parent = !level.is_whole && level.before && stored.size() == 1 &&
                                only_directory(job_.before.find(*level.before, stored.front(), nullptr));

  std::vector<std::string> unstored;
  const auto list_unstored = [&] {
    std::ranges::set_difference(job_.after.names_in(*level.after), stored, std::back_inserter(unstored));
  };
  if (level.after && !is_only_a_parent && !attempt(level.path(), list_unstored)) {
    return false;
  }

  if (!level.is_whole) {
    unstored = likely_additions(level, unstored);
  }
  std::ranges::merge(stored, unstored, std::back_inserter(level.names));
  return true;
}

/// An archive does not say whether it took all of a directory that it does not store, as with ".", or only some names.
/// It took only some if another one was there at the time.
std::vector<std::string> Comparison::likely_additions(const Level& level, const std::vector<std::string>& unstored) {
  std::vector<std::string> newer;
  bool has_older = false;

  for (const std::string& name : unstored) {
    const std::string path = format::join_path(level.path(), name);
    std::optional<Item> found;
    if (level.after && job_.scope.judge(path) == Scope::Verdict::inside) {
      attempt(path, [&] { found = job_.after.find(*level.after, name, nullptr); });
    }

    has_older = has_older || (found && found->predates_archive);
    if (found && !found->predates_archive) {
      newer.push_back(name);
    }
  }

  if (has_older && !newer.empty()) {
    const std::string shown = level.path().empty() ? "." : printable(level.path());
    job_.reporter.notice(fmt::format(
        "the archive seems to hold only a part of \"{0}\", so other names there, such as \"{1}\", are not compared\n"
        "  give the path \"{0}\" to include them",
        shown, printable(newer.front())));
    newer.clear();
  }
  return newer;
}

std::optional<Comparison::Level> Comparison::visit(const Level& level, const std::string& name) {
  const std::string path = format::join_path(level.path(), name);
  const Scope::Verdict verdict = job_.scope.judge(path);
  if (verdict == Scope::Verdict::outside) {
    return std::nullopt;
  }

  std::optional<Item> before = level.before ? job_.before.find(*level.before, name, nullptr) : std::nullopt;
  std::optional<Item> after;
  if (level.after &&
      !attempt(path, [&] { after = job_.after.find(*level.after, name, before ? &*before : nullptr); })) {
    return std::nullopt;
  }
  if (verdict == Scope::Verdict::inside) {
    const std::uint64_t end_bytes = progress_.content_bytes + (before ? before->entry.size : 0);
    report(path, before, after);
    progress_.entries += 1;
    advance(path, end_bytes - progress_.content_bytes);
  }

  const bool is_whole = level.is_whole || !before || !before->is_implied;
  Level below{only_directory(std::move(before)), only_directory(std::move(after)), is_whole};
  return below.before || below.after ? std::optional{std::move(below)} : std::nullopt;
}

void Comparison::report(const std::string& path, const std::optional<Item>& before, const std::optional<Item>& after) {
  Difference difference{.path = path, .change = before ? Change::removed : Change::added};

  if (before && after) {
    difference.aspects = differing_aspects(*before, *after);
    std::erase_if(difference.aspects, [this](Aspect aspect) { return ignores(aspect); });
    if (difference.aspects.empty()) {
      return;
    }
    const bool is_only_metadata = difference.aspects.front() >= Aspect::mode;
    difference.change = is_only_metadata ? Change::metadata : Change::changed;
  } else if (const std::optional<Item>& only = before ? before : after; !only || only->is_implied) {
    return;
  }

  difference.before = entry_at(path, before);
  difference.after = entry_at(path, after);
  job_.take(difference);
}

std::vector<Aspect> Comparison::differing_aspects(const Item& before, const Item& after) {
  COFFRET_ASSERT(before.entry.type != EntryType::hard_link && after.entry.type != EntryType::hard_link);

  if (before.entry.type != after.entry.type) {
    return {Aspect::type};
  }
  if (before.is_implied || after.is_implied) {
    return {};
  }

  std::vector<Aspect> aspects = differing_fields(before.entry, after.entry);
  if (before.entry.type == EntryType::file && !ignores(Aspect::content) && has_other_content(before, after)) {
    aspects.insert(aspects.begin(), Aspect::content);
  }
  if (!links_.pair(before, after)) {
    aspects.push_back(Aspect::hard_links);
  }
  return aspects;
}

bool Comparison::has_other_content(const Item& before, const Item& after) {
  bool is_same = before.entry.size == after.entry.size;
  if (is_same) {
    attempt(before.path, [&] {
      is_same = is_same_content(*job_.before.open(before), *job_.after.open(after), job_.later == Later::same_archive,
                                [&](std::uint64_t bytes) { advance(before.path, bytes); });
    });
  }
  return !is_same;
}

void Comparison::advance(const std::string& path, std::uint64_t bytes) {
  progress_.content_bytes += bytes;
  progress_.path = path;
  job_.reporter.check_cancelled();
  job_.reporter.progress(progress_);
}

bool Comparison::ignores(Aspect aspect) const {
  return std::ranges::find(job_.options.ignore, aspect) != job_.options.ignore.end();
}

}  // namespace coffret::compare

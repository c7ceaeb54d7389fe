// What makes a Writer add a version rather than start an archive. versions/ supplies it.
#pragma once

#include "write/archive_builder.hpp"

#include <string>

namespace coffret::write {

/// Whether a file whose size and time are as in the version before counts as unchanged, and is not read.
enum class Trust { size_and_time, nothing };

class Merger {
 public:
  virtual ~Merger() = default;

  /// Whether the version before has this path, or anything below it.
  virtual bool holds(const std::string& root) = 0;

  /// What the version before has at this path and below it stays only if it is added again.
  virtual void drop(const std::string& root) = 0;

  /// Keeps the earlier entries that come before this one, and adds it.
  virtual void add(ArchiveBuilder& builder, Entry entry, Source* content, Trust trust) = 0;

  /// Keeps the rest.
  virtual void finish(ArchiveBuilder& builder) = 0;
};

}  // namespace coffret::write

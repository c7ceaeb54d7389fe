// A job is one traversal of an archive: a listing, an extraction or a test. A JobContext is all that it gets from the
// Reader, so it need not know how the archive was opened.
#pragma once

#include "catalog/path_filter.hpp"
#include "catalog/traversal.hpp"
#include "reader/read_context.hpp"

namespace coffret::reader {

struct JobContext {
  catalog::Traversal& traversal;
  catalog::PathFilter& filter;
  codec::ArchiveCodecs& codecs;
  const Reporter& reporter;
  unsigned threads;
  bool is_encrypted;
};

/// Owns the traversal and the filter that a context refers to.
struct Job {
  Job(const Selection& paths, ReadContext& reading, const Reporter& reporter)
      : filter{paths}, reading_{reading}, reporter_{reporter} {}

  JobContext context() {
    return {*traversal, filter, reading_.codecs, reporter_, reading_.options.threads, reading_.unsealer.is_encrypted()};
  }

  catalog::PathFilter filter;
  std::shared_ptr<catalog::Traversal> traversal;

 private:
  ReadContext& reading_;
  const Reporter& reporter_;
};

}  // namespace coffret::reader

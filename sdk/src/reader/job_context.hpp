// What a Reader lends to one job, so that the job need not know how the archive was opened.
#pragma once

#include "base/reporter.hpp"
#include "catalog/path_filter.hpp"
#include "catalog/traversal.hpp"

namespace coffret::reader {

struct JobContext {
  catalog::Traversal& traversal;
  catalog::PathFilter& filter;
  codec::ArchiveCodecs& codecs;
  const Reporter& reporter;
  unsigned threads;
  bool is_encrypted;
};

}  // namespace coffret::reader

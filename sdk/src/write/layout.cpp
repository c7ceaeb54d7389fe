#include "write/layout.hpp"

#include "codec/auto_plan.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

using format::mebibyte;

constexpr int min_gathering_level = 6;

/// To read a small file is to decode its block. So up to the default level, which is for speed, small files get half of
/// a large block.
std::size_t small_files_bytes_for(std::size_t block_bytes, int level) {
  return level > default_level ? block_bytes : std::max(block_bytes / 2, std::min(block_bytes, 2 * mebibyte));
}

}  // namespace

std::size_t block_bytes_for(const WriterOptions& options, const codec::CodingPlan& plan) {
  if (options.block_bytes != WriterOptions::block_bytes_by_level) {
    return options.block_bytes;
  }
  return plan.is_automatic ? codec::auto_block_bytes(options.level) : WriterOptions::default_block_bytes;
}

Layout Layout::of(const WriterOptions& options, const codec::CodingPlan& plan, bool is_encrypted) {
  Layout layout{.block_bytes = block_bytes_for(options, plan)};
  layout.small_files_bytes = small_files_bytes_for(layout.block_bytes, options.level);

  // The size of a block with one file's code in it, or with one picture, would show that an encrypted archive has it.
  layout.separates_kinds = plan.is_automatic && options.solid && !is_encrypted && layout.block_bytes >= min_batch_bytes;
  layout.gathers =
      options.solid && options.level >= min_gathering_level && layout.block_bytes > WriterOptions::default_block_bytes;
  layout.keeps_digests = !layout.gathers || options.level < max_level;

  return layout;
}

}  // namespace coffret::write

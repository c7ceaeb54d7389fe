#include "posix/file_system.hpp"

#include <fmt/core.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace coffret::cli::mounting {
namespace {

/// Programs size their buffers by it. It is as much as the kernel reads ahead.
constexpr blksize_t preferred_read_bytes = 128 * 1024;

mode_t format_bits(EntryType type) {
  switch (type) {
    case EntryType::directory:
      return S_IFDIR;
    case EntryType::symlink:
      return S_IFLNK;
    case EntryType::fifo:
      return S_IFIFO;
    case EntryType::character_device:
      return S_IFCHR;
    case EntryType::block_device:
      return S_IFBLK;
    case EntryType::file:
    case EntryType::hard_link:
      break;
  }
  return S_IFREG;
}

}  // namespace

FileSystem::FileSystem(const Reader& reader, const Observer& observer, OnFailure on_failure)
    : reader_{reader},
      tree_{reader.tree()},
      details_(tree_.nodes.size()),
      mounter_{getuid(), getgid()},
      on_failure_{std::move(on_failure)} {
  for (std::size_t position = 0; position < tree_.nodes.size(); ++position) {
    EntryTree::Node& each = tree_.nodes[position];
    leave_out_long_names(each, observer);

    content_bytes_ += each.name_count > 0 ? each.entry.size : 0;
    for (const EntryTree::Name& child : each.children) {
      details_[position].subdirectories += tree_.nodes[child.node].entry.type == EntryType::directory ? 1 : 0;
    }
  }
}

void FileSystem::leave_out_long_names(EntryTree::Node& directory, const Observer& observer) {
  std::erase_if(directory.children, [&](const EntryTree::Name& child) {
    if (child.name.size() <= max_name_bytes) {
      return false;
    }

    tree_.nodes[child.node].name_count -= 1;
    observer.on_problem(
        {child.name, {ErrorCode::unsupported, fmt::format("a mounted name can have only {} bytes", max_name_bytes)}});
    return true;
  });
}

std::optional<Inode> FileSystem::find(Inode directory, std::string_view name) const {
  const std::optional<EntryTree::NodeId> found = tree_.find(directory - 1, name);
  return found ? std::optional{inode_of(*found)} : std::nullopt;
}

struct stat FileSystem::status(Inode inode) {
  const Entry& entry = node(inode).entry;
  const Owner& owner = entry.owner ? *entry.owner : mounter_;

  struct stat result {};
  result.st_ino = inode;
  result.st_mode = format_bits(entry.type) | entry.mode;
  result.st_nlink =
      entry.type == EntryType::directory ? 2 + details_[inode - 1].subdirectories : node(inode).name_count;
  result.st_uid = owner.user_id;
  result.st_gid = owner.group_id;
  result.st_rdev = makedev(entry.device.major_number, entry.device.minor_number);
  result.st_size = static_cast<off_t>(entry.type == EntryType::symlink ? entry.link_target.size() : entry.size);
  result.st_blksize = preferred_read_bytes;
  result.st_mtim = {entry.modified.seconds, entry.modified.nanoseconds};
  result.st_atim = result.st_mtim;
  result.st_ctim = result.st_mtim;

  // By this cp and tar tell that a file is sparse.
  if (entry.size > 0) {
    result.st_blocks = static_cast<blkcnt_t>((entry.size - with_holes(inode).hole_bytes + S_BLKSIZE - 1) / S_BLKSIZE);
  }
  return result;
}

std::optional<std::size_t> FileSystem::read(Inode file, std::uint64_t offset, ByteSpan buffer) {
  try {
    return reader_.read(node(file).entry, offset, buffer);
  } catch (const Error& error) {
    const std::scoped_lock lock{failure_mutex_};
    if (!std::exchange(details_[file - 1].has_failed, true)) {
      on_failure_(error);
    }
    return std::nullopt;
  }
}

const FileSystem::Details& FileSystem::with_holes(Inode file) {
  Details& details = details_.at(file - 1);
  std::call_once(details.is_mapped, [&] {
    try {
      details.holes = reader_.holes(node(file).entry);
    } catch (const Error&) {
      // All of it then counts as data, and reading that tells of the failure.
    }

    for (const ByteRange& hole : details.holes) {
      details.hole_bytes += hole.end - hole.start;
    }
  });
  return details;
}

ByteRange FileSystem::hole_from(Inode file, std::uint64_t offset) {
  const std::vector<ByteRange>& holes = with_holes(file).holes;
  const auto hole = std::ranges::upper_bound(holes, offset, {}, &ByteRange::end);
  const std::uint64_t size = node(file).entry.size;
  return hole == holes.end() ? ByteRange{size, size} : *hole;
}

std::uint64_t FileSystem::next_hole(Inode file, std::uint64_t offset) {
  return std::max(offset, hole_from(file, offset).start);
}

std::uint64_t FileSystem::next_data(Inode file, std::uint64_t offset) {
  const ByteRange hole = hole_from(file, offset);
  return hole.start <= offset ? hole.end : offset;
}

}  // namespace coffret::cli::mounting

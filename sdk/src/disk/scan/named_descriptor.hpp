// Paths such as /dev/stdin and /dev/fd/63, which a shell gives for "dump |" and "<(dump)". They look like symlinks,
// but whoever names one means the data behind it.
#pragma once

#include <coffret/io.hpp>

#include "disk/node.hpp"
#include "io/descriptor.hpp"

#include <filesystem>

namespace coffret::disk {

/// A descriptor for that data, or none if `path` is an ordinary one. Throws if it has nothing to store, as a terminal.
io::Descriptor open_named_descriptor(const std::filesystem::path& path, Symlinks symlinks);

/// Reads such a descriptor from where it stands. A failure is an UnreadableContent.
class StreamContent final : public Source {
 public:
  explicit StreamContent(int descriptor) : descriptor_{descriptor} {}

  std::size_t read(ByteSpan buffer) override;

  /// Whether it was read, and gave nothing.
  bool was_empty() const { return has_ended_ && !has_given_data_; }

 private:
  int descriptor_;
  bool has_ended_ = false;
  bool has_given_data_ = false;
};

}  // namespace coffret::disk

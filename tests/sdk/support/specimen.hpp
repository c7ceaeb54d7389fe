// Intact archives to do damage to, and what the spec says that the damage costs.
#pragma once

#include "sdk/support/outcome.hpp"

namespace coffret::test {

class Specimen {
 public:
  /// `intact` holds `contents`, and no links to them.
  Specimen(Bytes intact, Files contents);

  /// From a Writer, with a codec, a dictionary, a block of two files and a file of two blocks.
  static Specimen with_dictionary();

  /// Three stretches, of which the middle one has no copy, and a file that lies in two of them.
  static Specimen with_stretches();

  /// The files that container.md calls recoverable. A frame survives if its bytes are anywhere in `damaged`.
  Files survivors(ByteView damaged) const;
  PathNames casualties(ByteView damaged) const;

  /// Empty for a byte of the header.
  std::optional<format::FrameType> type_at(std::size_t position) const;

  Bytes archive;
  Files files;
  std::vector<format::FrameHeader> frames;

 private:
  struct Needs {
    std::set<std::uint32_t> segments;
    std::set<std::uint32_t> blocks;
  };

  std::map<std::string, Needs> needs_;
  std::set<std::uint32_t> blocks_with_dictionary_;
};

Bytes flipped(Bytes bytes, std::size_t position);

/// With `filling` in the place of the range.
Bytes spliced(const Bytes& bytes, std::size_t start, std::size_t end, std::string_view filling = "");
Bytes zeroed(const Bytes& bytes, std::size_t start, std::size_t end);

/// With the last byte of that frame flipped.
Bytes without_frame(const Bytes& archive, format::FrameType type, std::uint32_t number);

}  // namespace coffret::test

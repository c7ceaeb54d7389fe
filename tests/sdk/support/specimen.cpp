#include "sdk/support/specimen.hpp"

#include "codec/payload_decoder.hpp"
#include "frames/frame_file.hpp"
#include "sdk/support/hand_made_archive.hpp"

#include <algorithm>

namespace coffret::test {

using format::FrameType;

Specimen::Specimen(Bytes intact, Files contents)
    : archive{std::move(intact)}, files{std::move(contents)}, frames{frames_of(archive)} {
  const MemorySource source{archive};
  codec::ArchiveCodecs codecs{built_codecs()};

  for (const format::FrameHeader& header : frames) {
    const format::Frame frame = frames::read_frame(source, {header.offset, header});
    if (header.type == FrameType::block) {
      format::ByteReader in{frame.payload.view()};
      for (const format::CodingStep& step : format::Recipe::read(in).steps) {
        if (step.dictionary != 0) {
          blocks_with_dictionary_.insert(header.number);
        }
      }
    } else if (header.type == FrameType::catalog) {
      for (const format::Piece& piece : codec::PayloadDecoder{codecs}.parse<format::Segment>(frame).pieces) {
        Needs& needs = needs_[piece.entry.path];
        needs.segments.insert(header.number);
        for (const format::Extent& extent : piece.extents) {
          if (extent.chunk) {
            needs.blocks.insert(extent.chunk->block);
          }
        }
      }
    }
  }
}

Specimen Specimen::with_dictionary() {
  const std::string sample = prose(4000);
  const std::array samples{view_as_bytes(sample)};
  const Dictionary dictionary = Dictionary::train(built_codecs().get("huffman"), samples);

  const Files files{{"a", prose(30, 2)}, {"b", prose(40, 3)}, {"empty", ""}, {"long", std::string(1100, ' ')}};
  return {archive_of(files, {.block_bytes = 1024, .dictionary = dictionary, .codecs = built_codecs()}), files};
}

Specimen Specimen::with_stretches() {
  HandMadeArchive made;
  made.add({"a"}, "first").add({"b"}, "second");
  made.add_piece({.entry = {"split"}, .is_unfinished = true, .extents = {made.chunk("begun, ")}});
  made.end_stretch(HandMadeArchive::Catalog::twice);
  made.add_piece({.entry = {"split"}, .start_bytes = 7, .extents = {made.chunk("ended")}}).add({"t"}).end_stretch();
  made.add({"u"}, "last").end_stretch(HandMadeArchive::Catalog::twice);

  return {made.finish(), {{"a", "first"}, {"b", "second"}, {"split", "begun, ended"}, {"t", ""}, {"u", "last"}}};
}

Files Specimen::survivors(ByteView damaged) const {
  Needs left;
  bool has_dictionary = false;

  for (const format::FrameHeader& frame : frames) {
    const std::string_view bytes = view_as_text(archive).substr(frame.offset, frame.frame_bytes());
    if (view_as_text(damaged).find(bytes) == std::string_view::npos) {
      continue;
    }

    has_dictionary = has_dictionary || frame.type == FrameType::dictionary;
    if (frame.type == FrameType::catalog || frame.type == FrameType::catalog_copy) {
      left.segments.insert(frame.number);
    } else if (frame.type == FrameType::block && (has_dictionary || !blocks_with_dictionary_.contains(frame.number))) {
      left.blocks.insert(frame.number);
    }
  }

  const auto has_all = [](const auto& found, const auto& needed) {
    return std::includes(found.begin(), found.end(), needed.begin(), needed.end());
  };
  Files recoverable = files;
  std::erase_if(recoverable, [&](const auto& file) {
    const Needs& needs = needs_.at(file.first);
    return !has_all(left.segments, needs.segments) || !has_all(left.blocks, needs.blocks);
  });
  return recoverable;
}

PathNames Specimen::casualties(ByteView damaged) const {
  const Files recoverable = survivors(damaged);

  PathNames paths;
  for (const auto& [path, content] : files) {
    if (!recoverable.contains(path)) {
      paths.insert(path);
    }
  }
  return paths;
}

std::optional<FrameType> Specimen::type_at(std::size_t position) const {
  std::optional<FrameType> type;
  for (const format::FrameHeader& frame : frames) {
    type = frame.offset <= position ? frame.type : type;
  }
  return type;
}

Bytes flipped(Bytes bytes, std::size_t position) {
  bytes.at(position) ^= static_cast<std::uint8_t>(1U << position % 8);
  return bytes;
}

Bytes spliced(const Bytes& bytes, std::size_t start, std::size_t end, std::string_view filling) {
  const std::string text = string_of(bytes).replace(start, end - start, filling);
  const ByteView result = view_as_bytes(text);
  return {result.begin(), result.end()};
}

Bytes zeroed(const Bytes& bytes, std::size_t start, std::size_t end) {
  return spliced(bytes, start, end, std::string(std::min(end, bytes.size()) - start, '\0'));
}

Bytes without_frame(const Bytes& archive, FrameType type, std::uint32_t number) {
  const format::FrameHeader frame = frame_of(archive, type, number);
  return flipped(archive, frame.offset + frame.frame_bytes() - 1);
}

}  // namespace coffret::test

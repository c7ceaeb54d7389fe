#include "foreign_reader.hpp"

#include <coffret/text.hpp>
#include <coffret/writer.hpp>

#include "formats/embedded_archive.hpp"
#include "formats/prefix.hpp"
#include "formats/readers.hpp"
#include "formats/seven_zip_header.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace coffret::cli {
namespace {

class MemberContent final : public Source {
 public:
  explicit MemberContent(Stream content) : content_{std::move(content)} {}

  std::size_t read(ByteSpan buffer) override {
    try {
      return content_->read(buffer);
    } catch (const Error& error) {
      throw ContentError{error};
    }
  }

  std::uint64_t skip_hole() override { return content_->skip_hole(); }

 private:
  Stream content_;
};

Error split_archive(std::string_view format, std::string_view advice) {
  return {ErrorCode::unsupported,
          fmt::format("it is one volume of a split {}, which cannot be read\n  {}", format, advice)};
}

/// As 7-Zip makes them, of an archive in any format: NAME.7z.001, NAME.7z.002 and so on.
Error numbered_volume(const std::string& path) {
  const std::string suffix = std::filesystem::path{path}.stem().extension();
  return split_archive(
      suffix == ".7z" ? "7z" : "archive",
      fmt::format("pipe all the volumes in, as with: cat NAME{}.* | coffret convert - NAME.cft", printable(suffix)));
}

bool is_named_as_later_volume(const std::string& path) {
  const std::string suffix = std::filesystem::path{path}.extension();
  return suffix.size() == 4 && suffix.find_first_not_of("0123456789", 1) == std::string::npos && suffix > ".001";
}

constexpr std::size_t cabinet_flags_offset = 30;

/// Its two lowest flags say that a cabinet comes before it, or after it.
void refuse_cabinet_set(std::string_view start) {
  if (start.size() > cabinet_flags_offset && (start[cabinet_flags_offset] & 3) != 0) {
    throw missing_feature("it is one volume of a set of cabinets");
  }
}

/// UDF announces itself among the 2 KiB descriptors that follow those of ISO 9660.
bool has_udf(ByteView start) {
  constexpr std::size_t sector_bytes = 2048;
  for (std::size_t at = 16 * sector_bytes + 1; at < start.size(); at += sector_bytes) {
    if (view_as_text(start).substr(at).starts_with("NSR0")) {
      return true;
    }
  }
  return false;
}

}  // namespace

ForeignReader::ForeignReader(ArchiveOperand& input, const ForeignOptions& options, ConversionReport& report)
    : path_{options.path},
      context_{report, NameDecoder{options.name_encoding}, ForeignPassphrase{options.ask_passphrase}},
      input_{input},
      reader_{open_reader()} {}

std::unique_ptr<FormatReader> ForeignReader::open_reader() {
  const auto [format, name] = input_.detected();

  // Such a volume may start with any of its members.
  if (format != InputFormat::seven_zip && is_named_as_later_volume(path_) &&
      std::filesystem::path{path_}.stem().extension() == ".7z") {
    throw numbered_volume(path_);
  }
  if (format == InputFormat::unknown && input_.was_wrapped() &&
      !(input_.keep_wrappers() && find_zip_end(input_.whole()))) {
    throw Error{ErrorCode::not_an_archive, "it is compressed, but what it holds is not an archive"};
  }
  if (format == InputFormat::iso9660 && has_udf(input_.stream().peek(InputBuffer::capacity_bytes))) {
    context_.report.lost("", "it also has a UDF file system, which is not read and may hold other files");
  }
  if (format == InputFormat::cab) {
    refuse_cabinet_set(view_as_text(input_.stream().peek(cabinet_flags_offset + 1)));
  }

  switch (format) {
    case InputFormat::coffret:
      throw Error{ErrorCode::not_an_archive,
                  "it is a Coffret archive that has been compressed again; decompress it first"};
    case InputFormat::unreadable:
      throw missing_feature(fmt::format("it is {}", name));
    case InputFormat::tar:
      return open_tar(input_.stream(), context_);
    case InputFormat::cpio:
      return open_cpio(input_.stream(), context_);
    case InputFormat::warc:
      return open_warc(input_.stream(), context_);
    case InputFormat::zip:
    case InputFormat::unknown:
      return open_zip_or_embedded(format == InputFormat::zip);
    case InputFormat::seven_zip:
    case InputFormat::rar:
      return open_file(format, input_.whole());
    default:
      return input_.is_plain_file() ? open_file(format, input_.whole())
                                    : open_by_libarchive(format, input_.stream(), context_);
  }
}

std::unique_ptr<FormatReader> ForeignReader::open_file(InputFormat format, const RandomAccessSource& file) {
  if (format != InputFormat::seven_zip) {
    return format == InputFormat::rar ? open_rar(file, context_) : open_by_libarchive(format, file, context_);
  }

  // Only its name tells a first volume from an archive that is cut short.
  if (const auto start = SevenZipStart::read(file, 0); start && start->end() > file.size()) {
    throw path_.ends_with(".001") ? numbered_volume(path_)
                                  : damage("the archive is truncated, or is only the first volume of a split 7z");
  }
  return open_seven_zip(file, context_);
}

std::unique_ptr<FormatReader> ForeignReader::open_zip_or_embedded(bool starts_as_zip) {
  const RandomAccessSource& file = input_.whole();
  const std::optional<ZipEnd> zip = find_zip_end(file);

  if (const auto embedded = starts_as_zip ? std::nullopt : find_embedded_archive(file, zip)) {
    check_prefix(file, embedded->offset, embedded->end, context_.report);
    report_prefix(embedded->offset, context_.report);
    return open_file(embedded->format, embedded_.emplace(file, embedded->offset));
  }
  if (zip ? zip->is_split : bytes_at(file, 0, 4) == "PK\7\10") {
    throw split_archive("zip", "join the volumes first, as with: zip -s 0 NAME.zip --out WHOLE.zip");
  }
  if (zip) {
    // A zip whose offsets count from the start of the file is no other archive's member.
    if (zip->shift_bytes > 0 && !zip->follows_another_zip) {
      check_prefix(file, zip->shift_bytes, std::min(zip->end, file.size()), context_.report);
    }
    return open_zip(file, *zip, context_);
  }

  if (!starts_as_zip && is_named_as_later_volume(path_)) {
    throw numbered_volume(path_);
  }
  if (!starts_as_zip) {
    throw Error{ErrorCode::not_an_archive, "not an archive of any format that can be converted"};
  }

  // Without its directory a zip has no modes and no symlinks, and may be missing members.
  context_.report.unreadable("", damage("it is a zip archive that has lost its directory, which has the modes"));
  return open_by_libarchive(InputFormat::zip, file, context_);
}

std::optional<Entry> ForeignReader::next() {
  try {
    while (reader_) {
      std::optional<Entry> entry = reader_->next();
      if (entry && tidy(*entry)) {
        return entry;
      }

      if (!entry) {
        reader_.reset();
        if (input_.finish()) {
          report_trailing_data(context_.report);
        }
      }
    }
  } catch (const Error& error) {
    reader_.reset();
    context_.report.unreadable("", error);
  }
  return std::nullopt;
}

Stream ForeignReader::open_content() try {
  return std::make_unique<MemberContent>(reader_->open_content());
} catch (const Error& error) {
  throw ContentError{error};
}

bool ForeignReader::tidy(Entry& entry) {
  if (entry.path.empty() && entry.type == EntryType::file) {
    entry.path = path_ == "-" ? "data" : std::filesystem::path{path_}.stem().string();
    entry.path += ++nameless_count_ > 1 ? fmt::format("~{}", nameless_count_) : "";
    context_.report.adapted(entry.path, "the archive has no name for this file");
  }

  // As in `create`, the top directory is not stored.
  const std::string name = std::exchange(entry.path, stored_name(entry.path));
  if (entry.path.empty()) {
    if (entry.type != EntryType::directory) {
      context_.report.lost(name, "a member is left out, since it has no name that can be stored");
    }
    return false;
  }

  if (("/" + name + "/").find("/../") != std::string::npos) {
    context_.report.adapted(name, "stored without what leads up to the last \"..\"");
  } else if (name.starts_with('/')) {
    context_.report.adapted(name, "stored without the leading '/'");
  }

  if (entry.type == EntryType::hard_link) {
    entry.link_target = stored_name(entry.link_target);
  }
  if (entry.type != EntryType::file) {
    entry.size = 0;
  }
  return true;
}

}  // namespace coffret::cli

// The formats that libarchive reads for us. It is told which one to expect: left to choose, it would take an archive
// for the zip that is its last member.
#include "formats/readers.hpp"
#include "library.hpp"
#include "os/encodings.hpp"

#include <algorithm>
#include <unordered_set>

namespace coffret::cli {
namespace {

std::string text_of(const char* text) {
  return text != nullptr ? text : "";
}

void support_format(archive* handle, InputFormat format) {
  switch (format) {
    case InputFormat::ar:
      archive_read_support_format_ar(handle);
      break;
    case InputFormat::cab:
      archive_read_support_format_cab(handle);
      break;
    case InputFormat::lha:
      archive_read_support_format_lha(handle);
      break;
    case InputFormat::xar:
      archive_read_support_format_xar(handle);
      break;
    case InputFormat::iso9660:
      archive_read_support_format_iso9660(handle);
      break;
    case InputFormat::rar:
      archive_read_support_format_rar(handle);
      archive_read_support_format_rar5(handle);
      break;
    default:
      archive_read_support_format_zip_streamable(handle);
  }
}

std::vector<ExtendedAttribute> attributes_of(archive_entry* member) {
  std::vector<ExtendedAttribute> attributes;
  archive_entry_xattr_reset(member);

  const char* name = nullptr;
  const void* value = nullptr;
  std::size_t size = 0;
  while (archive_entry_xattr_next(member, &name, &value, &size) == ARCHIVE_OK) {
    attributes.push_back({text_of(name), size > 0 ? std::string{static_cast<const char*>(value), size} : ""});
  }
  return attributes;
}

class LibraryFormatReader final : public FormatReader {
 public:
  template <class Input>
  LibraryFormatReader(InputFormat format, Input& input, ReaderContext& context) : format_{format}, context_{context} {
    support_format(library_.get(), format);
    if (const std::optional<std::string>& encoding = context.names.encoding()) {
      archive_read_set_format_option(library_.get(), nullptr, "hdrcharset", encoding->c_str());
    }
    library_.ask_passphrase_with([this]() -> const std::string& { return context_.passphrase.text(); });
    library_.open(input);
  }

  std::optional<Entry> next() override {
    while ((member_ = library_.next_header()) != nullptr) {
      const std::string path = text_of(archive_entry_pathname(member_));
      judge_warning(path);

      // These are tables of the archive's own.
      if (format_ == InputFormat::ar && (path == "/" || path == "//" || path == "/SYM64/")) {
        continue;
      }
      if (const std::optional<EntryType> type = type_of_member()) {
        check_for_merged_name(path);
        return entry_of_member(path, *type);
      }
      report_unknown_type(path, context_.report);
    }
    return std::nullopt;
  }

  Stream open_content() override {
    if (archive_entry_size_is_set(member_) == 0) {
      return borrowed(library_);
    }
    return checked_stream(borrowed(library_), archive_entry_size(member_), std::nullopt);
  }

 private:
  void judge_warning(const std::string& path) {
    const std::optional<std::string>& warning = library_.warning();
    if (!warning) {
      return;
    }

    if (warning->find("converted") == std::string::npos) {
      context_.report.lost(path, "its header is not fully understood: " + *warning);
    } else if (context_.names.encoding()) {
      context_.names.refuse_name();
    }
  }

  /// libarchive composes the accents of Unicode names, so two may become one. A RAR's names are read apart from it.
  void check_for_merged_name(const std::string& path) {
    if (format_ != InputFormat::rar && format_ != InputFormat::ar && !is_ascii(path) &&
        !unicode_paths_.insert(path).second) {
      context_.report.lost(path, "two names that may differ in how an accent is coded have become one");
    }
  }

  std::optional<EntryType> type_of_member() const {
    const unsigned type = archive_entry_filetype(member_);
    if (archive_entry_hardlink(member_) != nullptr && type != AE_IFDIR) {
      return EntryType::hard_link;
    }

    // Some ar archives state no type.
    return type == 0 ? EntryType::file : type_in_mode(type);
  }

  Entry entry_of_member(const std::string& path, EntryType type) const {
    Entry entry{
        .path = path,
        .type = type,
        .size = static_cast<std::uint64_t>(std::max<la_int64_t>(archive_entry_size(member_), 0)),
        .mode = archive_entry_perm(member_) & 07777,
        .modified = {archive_entry_mtime(member_), static_cast<std::uint32_t>(archive_entry_mtime_nsec(member_))},
        .owner = owner_of_member(path),
        .has_hard_links = type != EntryType::directory && archive_entry_nlink(member_) > 1,
        .attributes = attributes_of(member_)};

    if (type == EntryType::hard_link) {
      entry.link_target = archive_entry_hardlink(member_);
    } else if (type == EntryType::symlink) {
      entry.link_target = text_of(archive_entry_symlink(member_));
    } else if (type == EntryType::character_device || type == EntryType::block_device) {
      entry.device = {static_cast<std::uint32_t>(archive_entry_rdevmajor(member_)),
                      static_cast<std::uint32_t>(archive_entry_rdevminor(member_))};
    }

    if (archive_entry_fflags_text(member_) != nullptr) {
      context_.report.adapted(path, "file flags are not kept");
    }
    return entry;
  }

  /// Zeros are what libarchive gives for a member without an owner.
  std::optional<Owner> owner_of_member(const std::string& path) const {
    std::optional<Owner> owner =
        checked_owner(archive_entry_uid(member_), archive_entry_gid(member_), path, context_.report);
    if (owner) {
      owner->user_name = text_of(archive_entry_uname(member_));
      owner->group_name = text_of(archive_entry_gname(member_));
    }
    return owner == Owner{} ? std::nullopt : owner;
  }

  InputFormat format_;
  ReaderContext& context_;
  os::NameLocale locale_{os::NameLocale::utf8};
  LibraryReader library_;
  archive_entry* member_ = nullptr;
  std::unordered_set<std::string> unicode_paths_;
};

}  // namespace

std::unique_ptr<FormatReader> open_by_libarchive(InputFormat format, Source& input, ReaderContext& context) {
  return std::make_unique<LibraryFormatReader>(format, input, context);
}

std::unique_ptr<FormatReader> open_by_libarchive(InputFormat format, const RandomAccessSource& file,
                                                 ReaderContext& context) {
  return std::make_unique<LibraryFormatReader>(format, file, context);
}

}  // namespace coffret::cli

// The interface that the reader of each foreign format implements, and the context that it is given.
#pragma once

#include <coffret/encryption.hpp>
#include <coffret/entry.hpp>

#include "formats/names.hpp"
#include "report.hpp"
#include "streams/stream.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

class FormatReader {
 public:
  virtual ~FormatReader() = default;

  /// The next member, with its names as the archive has them; empty at the end. A hard link comes after its target, and
  /// has no content. If this throws, nothing more can be read.
  virtual std::optional<Entry> next() = 0;

  /// Of the file that `next` has given, until it is called again. A failure here may cost only this file.
  virtual Stream open_content() = 0;
};

/// The passphrase of a foreign archive, asked for when it is first needed.
class ForeignPassphrase {
 public:
  explicit ForeignPassphrase(AskPassphrase ask) : ask_{std::move(ask)} {}
  ForeignPassphrase(const ForeignPassphrase&) = delete;
  ForeignPassphrase& operator=(const ForeignPassphrase&) = delete;

  const std::string& text();

  /// For ciphers in which a wrong passphrase looks like damage: until some content has been read whole, damage in
  /// `content` is blamed on both. This outlives the result.
  Stream tested_by(Stream content);

  /// The same judgement of one error.
  Error blamed(const Error& error) const;

 private:
  class Trial;

  AskPassphrase ask_;
  std::optional<SelfWiping<std::string>> text_;
  bool is_proven_ = false;
};

/// It outlives the reader.
struct ReaderContext {
  ConversionReport& report;
  NameDecoder names;
  ForeignPassphrase passphrase;
};

/// From the type bits of a Unix mode. Empty for a socket, and for bits that mean nothing.
std::optional<EntryType> type_in_mode(std::uint64_t mode);

/// Sets the type and the mode as zip and 7z state them: by a Unix mode if that is not 0, or else by DOS attributes.
void set_type_and_mode(Entry& entry, std::uint32_t unix_mode, std::uint32_t dos_attributes, ConversionReport& report);

/// From units of 100 ns since 1601.
Timestamp from_windows_time(std::uint64_t ticks);

/// Reads a symlink's target from the content of the reader's current member. False, with a report, if that fails.
bool read_link_target(FormatReader& reader, Entry& entry, ConversionReport& report);

// These report what is left out.
void report_unknown_type(const std::string& path, ConversionReport& report);
void report_stray_content(const Entry& entry, ConversionReport& report);
void report_trailing_data(ConversionReport& report);
void report_prefix(std::uint64_t size_bytes, ConversionReport& report);

/// Empty, with a report, if a number is too large.
std::optional<Owner> checked_owner(std::int64_t user_id, std::int64_t group_id, const std::string& path,
                                   ConversionReport& report);

}  // namespace coffret::cli

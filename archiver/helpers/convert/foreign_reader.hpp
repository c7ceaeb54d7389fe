// An archive in another format than Coffret's, as entries with their content. This is the way in to `formats/`.
#pragma once

#include "files/archive_operand.hpp"
#include "formats/format_reader.hpp"
#include "formats/unwrapped_input.hpp"
#include "streams/random_access.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

struct ForeignOptions {
  std::string path;  ///< of the input, or "-". Members without a name are called after it.
  std::optional<std::string> name_encoding;
  AskPassphrase ask_passphrase;
};

class ForeignReader {
 public:
  /// The format is told by how the input starts. `input` and `report` outlive this.
  ForeignReader(ArchiveOperand& input, const ForeignOptions& options, ConversionReport& report);

  /// Its path, and a hard link's target, are as Coffret stores them. Empty at the end, or where nothing more can be
  /// salvaged. Trouble goes to the report.
  std::optional<Entry> next();

  /// Of the file that `next` has given, until it is called again. This and the stream throw ContentError.
  Stream open_content();

 private:
  std::unique_ptr<FormatReader> open_reader();
  std::unique_ptr<FormatReader> open_zip_or_embedded(bool starts_as_zip);
  std::unique_ptr<FormatReader> open_file(InputFormat format, const RandomAccessSource& file);

  /// False if the entry is left out.
  bool tidy(Entry& entry);

  std::string path_;
  ReaderContext context_;
  UnwrappedInput input_;
  std::optional<BytesFrom> embedded_;
  std::unique_ptr<FormatReader> reader_;  // null after the end
  std::uint64_t nameless_count_ = 0;
};

}  // namespace coffret::cli

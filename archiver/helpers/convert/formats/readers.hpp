// The reader of each format. Its input outlives it.
#pragma once

#include "files/foreign_format.hpp"
#include "formats/format_reader.hpp"
#include "formats/zip_directory.hpp"
#include "streams/input_buffer.hpp"

namespace coffret::cli {

std::unique_ptr<FormatReader> open_tar(InputBuffer& input, ReaderContext& context);
std::unique_ptr<FormatReader> open_cpio(InputBuffer& input, ReaderContext& context);
std::unique_ptr<FormatReader> open_warc(InputBuffer& input, ReaderContext& context);

std::unique_ptr<FormatReader> open_zip(const RandomAccessSource& file, const ZipEnd& end, ReaderContext& context);
std::unique_ptr<FormatReader> open_seven_zip(const RandomAccessSource& file, ReaderContext& context);
std::unique_ptr<FormatReader> open_rar(const RandomAccessSource& file, ReaderContext& context);

/// For ar, cab, lha, xar, ISO 9660, the members of a RAR, and what can be salvaged of a zip without its directory.
std::unique_ptr<FormatReader> open_by_libarchive(InputFormat format, Source& input, ReaderContext& context);
std::unique_ptr<FormatReader> open_by_libarchive(InputFormat format, const RandomAccessSource& file,
                                                 ReaderContext& context);

}  // namespace coffret::cli

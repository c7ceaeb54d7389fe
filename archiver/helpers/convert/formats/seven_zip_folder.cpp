#include "formats/seven_zip_folder.hpp"

#include "decoders/by_libarchive.hpp"
#include "decoders/compressions.hpp"
#include "decoders/deflate64.hpp"
#include "decoders/filters.hpp"
#include "decoders/lzma.hpp"
#include "streams/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace coffret::cli {
namespace {

constexpr std::uint64_t seven_zip_aes = 0x06F10701;
constexpr std::uint64_t seven_zip_bcj2 = 0x0303011B;

/// The ids are those of 7-Zip's Methods.txt. The short ones of the branch filters are the same as in xz.
std::optional<lzma_vli> lzma_filter_of(std::uint64_t method) {
  if (method >= LZMA_FILTER_DELTA && method <= LZMA_FILTER_ARM64) {
    return method;
  }

  const std::map<std::uint64_t, lzma_vli> long_ids{
      {0x03030103, LZMA_FILTER_X86}, {0x03030205, LZMA_FILTER_POWERPC},  {0x03030401, LZMA_FILTER_IA64},
      {0x03030501, LZMA_FILTER_ARM}, {0x03030701, LZMA_FILTER_ARMTHUMB}, {0x03030805, LZMA_FILTER_SPARC}};
  const auto found = long_ids.find(method);
  return found != long_ids.end() ? std::optional{found->second} : std::nullopt;
}

Error missing_seven_zip_method(std::uint64_t method) {
  const std::map<std::uint64_t, std::string_view> names{
      {0x04F71102, "Brotli"}, {0x04F71105, "LZ5"}, {0x04F71106, "Lizard"}};
  const auto known = names.find(method);
  return missing_feature(fmt::format("it is coded with the 7z method {:X}{}", method,
                                     known != names.end() ? fmt::format(" ({})", known->second) : ""));
}

Stream seven_zip_decoded(Stream input, std::uint64_t input_bytes, const SevenZipCoder& coder) {
  const std::string& properties = coder.properties;
  if (const std::optional<lzma_vli> filter = lzma_filter_of(coder.method)) {
    return lzma_unfiltered(std::move(input), *filter, properties);
  }

  switch (coder.method) {
    case 0x00:
      return input;
    case 0x0B:
      return riscv_unfiltered(std::move(input), properties.empty() ? 0 : Fields{properties}.u32());
    case 0x21:
      return decoded(std::move(input), lzma2_compression(properties, coder.output_bytes));
    case 0x020302:
      return byte_swapped(std::move(input), 2);
    case 0x020304:
      return byte_swapped(std::move(input), 4);
    case 0x030101:
      return decoded(std::move(input), lzma_compression(properties, coder.output_bytes));
    case 0x030401:
      return seven_zip_ppmd_decoded(*input, input_bytes, properties, coder.output_bytes);
    case 0x040108:
      return decoded(std::move(input), deflate_compression());
    case 0x040109:
      return deflate64_decoded(std::move(input));
    case 0x040202:
      return decoded(std::move(input), bzip2_compression());
    case 0x04F71101:
      return decoded(std::move(input), zstd_compression());
    case 0x04F71104:
      return decoded(std::move(input), lz4_compression());
    default:
      throw missing_seven_zip_method(coder.method);
  }
}

}  // namespace

/// No coder feeds two inputs and the root feeds none, so this meets no coder twice.
Stream SevenZipDecoders::open_coder(const SevenZipFolder& folder, std::size_t number) {
  const SevenZipCoder& coder = folder.coders[number];
  if (coder.inputs.size() != (coder.method == seven_zip_bcj2 ? 4 : 1)) {
    throw missing_seven_zip_method(coder.method);
  }

  std::vector<Stream> inputs;
  inputs.reserve(coder.inputs.size());
  for (const SevenZipInput& input : coder.inputs) {
    inputs.push_back(input.coder ? open_coder(folder, *input.coder) : stream_at(file_, input.offset, input.size));
  }

  Stream output;
  if (coder.method == seven_zip_bcj2) {
    output = bcj2_unfiltered(std::move(inputs[0]), std::move(inputs[1]), std::move(inputs[2]), std::move(inputs[3]),
                             coder.output_bytes);
  } else if (coder.method == seven_zip_aes) {
    output = decrypted(std::move(inputs[0]), coder);
  } else {
    const SevenZipInput& input = coder.inputs[0];
    output = seven_zip_decoded(std::move(inputs[0]),
                               input.coder ? folder.coders[*input.coder].output_bytes : input.size, coder);
  }
  return first_bytes(std::move(output), coder.output_bytes);
}

Stream SevenZipDecoders::decrypted(Stream input, const SevenZipCoder& coder) {
  return cipher_.decrypted(std::move(input), coder.properties, SelfWiping{utf16_bytes_from_utf8(passphrase_.text())});
}

bool is_encrypted(const SevenZipFolder& folder) {
  return std::ranges::find(folder.coders, seven_zip_aes, &SevenZipCoder::method) != folder.coders.end();
}

}  // namespace coffret::cli

// Times each codec, called through the plugin ABI at every CPU level, beside its peer and memcpy.
#include <coffret/codec_registry.hpp>

#include "codecs/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <fstream>

namespace coffret::bench {
namespace {

constexpr const char* usage = "usage: codec_benchmark [--codec rle|huffman|lzw|zstd|bwt]... [--rounds N] FILE...";

struct Pairing {
  std::string_view codec;
  Contender (*make_peer)();
  CpuLevel lowest_level;  ///< libzstd picks its own kernels, so one level says all
  std::size_t bytes_per_block = block_bytes;
  bool runs_by_default = true;
};

struct Request {
  std::vector<Pairing> pairings;
  int rounds = 5;
  std::vector<std::filesystem::path> files;
};

Request parse_arguments(const std::vector<std::string_view>& arguments) {
  const std::vector<Pairing> all{{"rle", libtiff_packbits_peer, CpuLevel::portable},
                                 {"huffman", huff0_peer, CpuLevel::portable},
                                 {"lzw", libtiff_lzw_peer, CpuLevel::portable},
                                 {"zstd", libzstd_peer, cpu_level()},
                                 {"bwt", bzip3_peer, cpu_level(), sorted_block_bytes, false}};
  Request request;
  bool is_valid = true;

  for (std::size_t position = 0; position < arguments.size(); ++position) {
    const std::string_view argument = arguments[position];
    if (!argument.starts_with('-')) {
      request.files.emplace_back(argument);
      continue;
    }

    const std::string_view value = ++position < arguments.size() ? arguments[position] : "";
    const auto named = std::find_if(all.begin(), all.end(), [value](const Pairing& it) { return it.codec == value; });
    if (argument == "--codec" && named != all.end()) {
      request.pairings.push_back(*named);
    } else {
      is_valid &=
          argument == "--rounds" && std::from_chars(value.begin(), value.end(), request.rounds).ec == std::errc{};
    }
  }

  if (!is_valid || request.files.empty() || request.rounds < 1) {
    throw std::invalid_argument{usage};
  }
  if (request.pairings.empty()) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(request.pairings),
                 [](const Pairing& it) { return it.runs_by_default; });
  }
  return request;
}

Bytes read_file(const std::filesystem::path& path) {
  Bytes bytes(std::filesystem::file_size(path));
  std::ifstream file{path, std::ios::binary};
  if (bytes.empty() || !file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()))) {
    throw std::runtime_error{path.string() + " is empty or cannot be read"};
  }
  return bytes;
}

/// The peer comes first, and memcpy last.
std::vector<Contender> contenders_for(const Pairing& pairing) {
  const Codec codec = CodecRegistry{}.get(pairing.codec);

  std::vector<Contender> contenders{pairing.make_peer()};
  for (auto level = static_cast<int>(pairing.lowest_level); level <= static_cast<int>(cpu_level()); ++level) {
    contenders.push_back(plugin_contender(codec, static_cast<CpuLevel>(level), pairing.bytes_per_block));
  }
  contenders.push_back(memcpy_peer());
  return contenders;
}

void print_table(const std::vector<Result>& results, std::size_t input_bytes) {
  const Result& peer = results.front();
  const Result& copy = results.back();
  const double input_megabytes = static_cast<double>(input_bytes) / 1e6;

  fmt::print("\n  {:<18}{:>11}{:>8}{:>8}{:>14}{:>8}{:>14}{:>8}{:>10}\n", "", "bytes", "share", "x peer", "encode MB/s",
             "x peer", "decode MB/s", "x peer", "x memcpy");
  for (const Result& result : results) {
    const auto coded_bytes = static_cast<double>(result.coded_bytes);
    fmt::print("  {:<18}{:>11}{:>7.2f}%{:>8.4f}{:>14.0f}{:>8.2f}{:>14.0f}{:>8.2f}{:>10.2f}\n", result.name,
               result.coded_bytes, 100 * coded_bytes / static_cast<double>(input_bytes),
               coded_bytes / static_cast<double>(peer.coded_bytes), input_megabytes / result.encode_seconds,
               peer.encode_seconds / result.encode_seconds, input_megabytes / result.decode_seconds,
               peer.decode_seconds / result.decode_seconds, copy.decode_seconds / result.decode_seconds);
  }
  std::fflush(stdout);
}

void run(const Request& request) {
  for (const std::filesystem::path& path : request.files) {
    const Bytes input = read_file(path);
    fmt::print("{}: {} bytes, one thread, best of {}\n", path.filename().string(), input.size(), request.rounds);

    for (const Pairing& pairing : request.pairings) {
      print_table(compare(contenders_for(pairing), input, request.rounds), input.size());
    }
    fmt::print("\n");
  }
}

}  // namespace
}  // namespace coffret::bench

int main(int argc, char** argv) {
  try {
    coffret::bench::run(coffret::bench::parse_arguments({argv + 1, argv + argc}));
    return 0;
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "codec_benchmark: %s\n", failure.what());
    return 1;
  }
}

// Reads assets from an archive in memory, each on a thread of its own, as a game might.
// The codecs are linked in, so the program needs no libcoffret.so and no plugin file.
#include <coffret/baseline_codecs.hpp>
#include <coffret/reader.hpp>

#include <fstream>
#include <future>
#include <iostream>

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "usage: load_assets ARCHIVE PATH...\n";
    return 2;
  }

  std::ifstream file{argv[1], std::ios::binary};
  if (!file) {
    std::cerr << "cannot open " << argv[1] << '\n';
    return 1;
  }

  try {
    const coffret::Bytes archive{std::istreambuf_iterator<char>{file}, {}};
    const coffret::Reader reader{archive, {.codecs = coffret::baseline_codecs()}};

    // The threads share the reader, and its cache of decoded blocks.
    std::vector<std::future<coffret::Bytes>> assets;
    for (const char* path : std::span{argv + 2, argv + argc}) {
      assets.push_back(std::async(std::launch::async, [&reader, path] { return reader.read(path); }));
    }

    for (std::future<coffret::Bytes>& asset : assets) {
      std::cout << coffret::view_as_text(asset.get());
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

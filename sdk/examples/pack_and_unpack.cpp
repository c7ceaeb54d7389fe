// Packs a folder into an archive, and extracts that somewhere else.
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: pack_and_unpack FOLDER ARCHIVE DESTINATION\n";
    return 2;
  }

  try {
    coffret::Writer writer{argv[2]};
    writer.add_tree(argv[1]);
    const coffret::WriteSummary packed = writer.close();
    std::cout << "packed " << packed.content_bytes << " bytes into " << packed.archive_bytes << '\n';

    const coffret::Reader reader{argv[2]};
    std::cout << "extracted " << reader.extract(argv[3]).entries << " entries\n";
  } catch (const coffret::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

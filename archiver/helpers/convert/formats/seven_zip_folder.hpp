// Decoding the folders of a 7z archive, by stacking a decoder for each of their coders.
#pragma once

#include "decoders/ciphers.hpp"
#include "formats/format_reader.hpp"
#include "formats/seven_zip_header.hpp"

namespace coffret::cli {

class SevenZipDecoders {
 public:
  /// Both outlive this and its streams.
  SevenZipDecoders(const RandomAccessSource& file, ForeignPassphrase& passphrase)
      : file_{file}, passphrase_{passphrase} {}

  /// All the folder's contents, one after another. Their CRCs are not verified.
  Stream open(const SevenZipFolder& folder) { return open_coder(folder, folder.root); }

 private:
  Stream open_coder(const SevenZipFolder& folder, std::size_t number);
  Stream decrypted(Stream input, const SevenZipCoder& coder);

  const RandomAccessSource& file_;
  ForeignPassphrase& passphrase_;
  SevenZipCipher cipher_;
};

bool is_encrypted(const SevenZipFolder& folder);

}  // namespace coffret::cli

// Writing down bytes of the format by hand.
#pragma once

#include "format/byte_io.hpp"

#include <sstream>
#include <string>

namespace coffret::test {

/// Words between spaces: two hex digits for a byte, or 'text' for its own bytes.
inline Bytes hex(const std::string& words) {
  Bytes bytes;
  std::istringstream in{words};
  for (std::string word; in >> word;) {
    if (word.front() == '\'') {
      bytes.insert(bytes.end(), word.begin() + 1, word.end() - 1);
    } else {
      bytes.push_back(static_cast<std::uint8_t>(std::stoi(word, nullptr, 16)));
    }
  }
  return bytes;
}

template <class Record>
Bytes written(const Record& record) {
  format::ByteWriter out;
  record.write(out);
  return out.take();
}

template <class Record>
Record parsed(ByteView bytes) {
  format::ByteReader in{bytes};
  return Record::read(in);
}

}  // namespace coffret::test

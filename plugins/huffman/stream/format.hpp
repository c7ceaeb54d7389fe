// The formats that stand alone, and what each must supply (huffman-streams.md).
#pragma once

#include "huffman/dictionary.hpp"
#include "huffman/histogram.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace coffret::huffman {

/// Without a dictionary, so much input shares one tree.
inline constexpr std::size_t chunk_bytes = std::size_t{128} * 1024;

/// Spells trees and codes in one format, at the end of `out`.
class CodeWriter {
 public:
  virtual ~CodeWriter() = default;

  /// The codes that follow, of which there is at least one, are this tree's.
  virtual void write_tree(const Dictionary& tree, std::string& out) = 0;

  virtual void write_code(Code code, std::string& out) = 0;

  /// Brings the output to where a line end may stand. Called only for a format that passes them.
  virtual void end_line(std::string& /*out*/) {}

  /// `line_end` is empty, or the LF or CR LF that ends the input and for which the dictionary has no code.
  virtual void finish(std::string_view line_end, std::string& out) = 0;
};

/// The dictionary that its functions take is null, or outlives the result.
struct StreamFormat {
  const char* name;

  /// A tree suits the format only if some code is this long.
  unsigned min_longest_bits;

  /// Whether CR and LF stand for themselves instead of having codes.
  bool passes_line_ends;

  std::unique_ptr<CodeWriter> (*make_writer)(const Dictionary* dictionary);
  std::unique_ptr<plugin::Stream> (*make_decoder)(const Dictionary* dictionary);

  bool suits(const CodeTree& tree) const;

  /// The counts of the bytes that take a code.
  Histogram count_symbols(plugin::Input input) const;

  /// The optimal code, grown by unused symbols until it suits. Some count must be positive.
  Dictionary code_for(const Histogram& counts) const;
};

/// Fills one of those two function pointers.
template <class Base, class Derived>
std::unique_ptr<Base> make_as(const Dictionary* dictionary) {
  return std::make_unique<Derived>(dictionary);
}

extern const StreamFormat bits_format;
extern const StreamFormat packed_format;
extern const StreamFormat armor_format;

/// `dictionary` is null, or outlives the stream.
std::unique_ptr<plugin::Stream> open_stream(const StreamFormat& format, const Dictionary* dictionary,
                                            plugin::Direction direction);

}  // namespace coffret::huffman

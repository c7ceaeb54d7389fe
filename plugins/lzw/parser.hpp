// Cuts bytes into phrases. Knows no bitstream.
#pragma once

#include "lzw/codes.hpp"
#include "lzw/phrase_table.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace coffret::lzw {

/// No table holds a phrase this long, so as a limit it means none.
inline constexpr std::size_t unlimited_phrase_bytes = 65535;

/// The greedy LZW parse, of input that may come in pieces. A full table stays as it is until `restart`.
class Parser {
 public:
  /// The table starts with the bytes and then the `primed` phrases, which must leave room below 2^max_bits.
  Parser(std::span<const Phrase> primed, unsigned max_bits, std::size_t max_phrase_bytes);

  /// The table starts with the bytes alone, and gives no meaning to the other codes below the range.
  Parser(CodeRange range, std::size_t max_phrase_bytes);

  const CodeRange& range() const { return range_; }
  bool is_full() const { return next_code_ == range_.limit(); }

  /// The length of the unfinished phrase.
  std::size_t open_bytes() const { return open_bytes_; }

  /// Appends the codes of the phrases that end within `input`, and returns the number of bytes taken: all of them,
  /// unless it stopped at the end of the phrase that filled the table.
  std::size_t feed(plugin::Input input, std::vector<Code>& codes);

  /// Appends the code of the unfinished phrase, if any. Only `restart` may follow.
  void finish(std::vector<Code>& codes) const;

  /// Forgets all that was learnt, in time proportional to that and not to the size of the table.
  void restart();

 private:
  std::size_t feed_growing(plugin::Input input, std::vector<Code>& codes);
  void feed_full(plugin::Input input, std::vector<Code>& codes);

  CodeRange range_;
  std::size_t max_phrase_bytes_;
  bool is_primed_ = false;
  PhraseTable table_;
  std::vector<Phrase> learnt_;
  std::uint32_t next_code_;
  std::uint32_t open_code_ = 0;  ///< of the unfinished phrase
  std::size_t open_bytes_ = 0;
};

}  // namespace coffret::lzw

#include "decoders/deflate64.hpp"

#include "streams/input_buffer.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace coffret::cli {
namespace {

Error deflate64_damage(const std::string& what) {
  return damage("the Deflate64 data is damaged: " + what);
}

/// The lowest bit of each byte comes first.
class BitReader {
 public:
  explicit BitReader(Stream input) : input_{std::move(input)} {}

  /// At least 16 bits, with zeros past the end.
  std::uint32_t peek() {
    if (count_ < 16) {
      refill();
    }
    return static_cast<std::uint32_t>(bits_);
  }

  void drop(unsigned count) {
    if (count > count_) {
      throw damage("the Deflate64 data is truncated");
    }
    bits_ >>= count;
    count_ -= count;
  }

  /// Up to 16 bits.
  std::uint32_t take(unsigned count) {
    const std::uint32_t value = peek() & ((1U << count) - 1);
    drop(count);
    return value;
  }

  void align_to_byte() { drop(count_ % 8); }
  void finish() { drain(input_); }

 private:
  void refill() {
    const ByteView bytes = input_.peek(sizeof bits_);
    std::size_t used = 0;
    for (; count_ <= 56 && used < bytes.size(); count_ += 8) {
      bits_ |= std::uint64_t{bytes[used++]} << count_;
    }
    input_.consume(used);
  }

  InputBuffer input_;
  std::uint64_t bits_ = 0;
  unsigned count_ = 0;
};

/// A canonical Huffman code. A table answers for the short codes, and the rest are found length by length.
class PrefixCode {
 public:
  PrefixCode() = default;

  /// A code may leave bit patterns unused; those fail when they are met.
  explicit PrefixCode(ByteView lengths) {
    std::uint32_t code = 0;
    for (unsigned length = 1; length <= max_length; ++length, code <<= 1) {
      for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
        if (lengths[symbol] == length) {
          add(static_cast<std::uint16_t>(symbol), code++, length);
        }
      }
    }
  }

  unsigned read(BitReader& bits) const {
    std::uint32_t ahead = bits.peek();
    if (const ShortCode known = table_[ahead % table_.size()]; known.length > 0) {
      bits.drop(known.length);
      return known.symbol;
    }

    // `rank` is the place of the bits so far among the patterns of their length that no shorter code starts.
    std::size_t rank = 0;
    std::size_t shorter_codes = 0;
    for (unsigned length = 1; length <= max_length; ++length, ahead >>= 1) {
      rank = rank * 2 + (ahead & 1);
      if (rank < counts_[length]) {
        bits.drop(length);
        return symbols_[shorter_codes + rank];
      }
      rank -= counts_[length];
      shorter_codes += counts_[length];
    }
    throw deflate64_damage("it has bits that are no code");
  }

 private:
  static constexpr unsigned max_length = 15;

  struct ShortCode {
    std::uint16_t symbol = 0;
    std::uint8_t length = 0;
  };

  void add(std::uint16_t symbol, std::uint32_t code, unsigned length) {
    if (code >> length != 0) {
      throw deflate64_damage("a block has too many codes");
    }
    symbols_.push_back(symbol);
    counts_[length] += 1;

    const std::size_t stride = std::size_t{1} << length;
    std::size_t reversed = 0;
    for (unsigned bit = 0; bit < length; ++bit) {
      reversed = reversed << 1 | (code >> bit & 1);
    }
    for (std::size_t at = reversed; stride <= table_.size() && at < table_.size(); at += stride) {
      table_[at] = {symbol, static_cast<std::uint8_t>(length)};
    }
  }

  std::array<ShortCode, 1024> table_{};
  std::array<std::uint16_t, max_length + 1> counts_{};
  std::vector<std::uint16_t> symbols_;  // in the order of their codes
};

class Deflate64Stream final : public Source {
 public:
  explicit Deflate64Stream(Stream input) : bits_{std::move(input)} {}

  std::size_t read(ByteSpan buffer) override {
    if (given_ == end_) {
      decode_more();
    }

    const std::size_t count = std::min(buffer.size(), end_ - given_);
    std::copy_n(output_.get() + given_, count, buffer.data());
    given_ += count;
    return count;
  }

 private:
  static constexpr std::size_t window_bytes = 65536;
  static constexpr std::size_t max_match_bytes = 3 + 65535;  // which is also more than a stored block has
  static constexpr std::size_t fill_bytes = 4 * window_bytes;
  static constexpr unsigned end_of_block = 256;

  /// Each step starts below `fill_bytes` and adds at most `max_match_bytes`.
  void decode_more() {
    if (end_ > window_bytes) {
      std::copy(output_.get() + end_ - window_bytes, output_.get() + end_, output_.get());
      given_ = end_ = window_bytes;
    }

    while (end_ < fill_bytes) {
      if (is_in_block_) {
        decode_symbol();
      } else if (!is_last_block_) {
        start_block();
      } else {
        bits_.finish();
        return;
      }
    }
  }

  void start_block() {
    is_last_block_ = bits_.take(1) == 1;
    const unsigned type = bits_.take(2);
    if (type == 0) {
      copy_stored_block();
    } else if (type == 1) {
      use_fixed_codes();
    } else if (type == 2) {
      read_codes();
    } else {
      throw deflate64_damage("a block has no valid type");
    }
    is_in_block_ = type != 0;
  }

  void copy_stored_block() {
    bits_.align_to_byte();
    const std::uint32_t size = bits_.take(16);
    if ((size ^ bits_.take(16)) != 0xFFFF) {
      throw deflate64_damage("a stored block has two sizes");
    }

    for (std::uint32_t count = 0; count < size; ++count) {
      output_[end_++] = static_cast<std::uint8_t>(bits_.take(8));
    }
  }

  void use_fixed_codes() {
    Bytes lengths(288, 8);
    std::fill(lengths.begin() + 144, lengths.begin() + 256, 9);
    std::fill(lengths.begin() + 256, lengths.begin() + 280, 7);
    literals_ = PrefixCode{lengths};
    distances_ = PrefixCode{Bytes(32, 5)};
  }

  void read_codes() {
    constexpr std::array<std::uint8_t, 19> order{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    const std::size_t literal_count = 257 + bits_.take(5);
    const std::size_t total_count = literal_count + 1 + bits_.take(5);

    std::array<std::uint8_t, order.size()> length_lengths{};
    for (const std::uint8_t symbol : std::span{order}.first(4 + bits_.take(4))) {
      length_lengths[symbol] = static_cast<std::uint8_t>(bits_.take(3));
    }
    const PrefixCode length_code{length_lengths};

    Bytes lengths;
    while (lengths.size() < total_count) {
      const unsigned symbol = length_code.read(bits_);
      if (symbol < 16) {
        lengths.push_back(static_cast<std::uint8_t>(symbol));
      } else if (symbol > 16) {
        lengths.resize(lengths.size() + (symbol == 17 ? 3 + bits_.take(3) : 11 + bits_.take(7)));
      } else if (!lengths.empty()) {
        lengths.resize(lengths.size() + 3 + bits_.take(2), std::uint8_t{lengths.back()});
      } else {
        throw deflate64_damage("a block repeats a length before it has one");
      }
    }
    if (lengths.size() > total_count) {
      throw deflate64_damage("a block has too many lengths");
    }

    literals_ = PrefixCode{ByteView{lengths}.first(literal_count)};
    distances_ = PrefixCode{ByteView{lengths}.subspan(literal_count)};
  }

  void decode_symbol() {
    const unsigned symbol = literals_.read(bits_);
    if (symbol < end_of_block) {
      output_[end_++] = static_cast<std::uint8_t>(symbol);
      return;
    }
    if (symbol == end_of_block) {
      is_in_block_ = false;
      return;
    }
    if (symbol > 285) {
      throw deflate64_damage("a match has no valid length");
    }

    const std::size_t length = 3 + (symbol == 285 ? bits_.take(16) : value_of(symbol - 257, 4));
    const std::size_t distance = 1 + value_of(distances_.read(bits_), 2);
    if (distance > end_) {
      throw deflate64_damage("a match lies before the start");
    }

    // A match may overlap itself, so it goes byte by byte.
    std::uint8_t* const target = output_.get() + end_;
    const std::uint8_t* const source = target - distance;
    for (std::size_t at = 0; at < length; ++at) {
      target[at] = source[at];
    }
    end_ += length;
  }

  /// Codes come in groups. Those of the first two are their own value, and each later group takes one more extra bit.
  std::size_t value_of(unsigned code, unsigned group_size) {
    if (code < 2 * group_size) {
      return code;
    }
    const unsigned extra_bits = code / group_size - 1;
    return ((group_size + code % group_size) << extra_bits) + bits_.take(extra_bits);
  }

  BitReader bits_;
  PrefixCode literals_;
  PrefixCode distances_;
  bool is_in_block_ = false;
  bool is_last_block_ = false;

  // The window, and then what has been decoded since.
  std::unique_ptr<std::uint8_t[]> output_ =
      std::make_unique_for_overwrite<std::uint8_t[]>(fill_bytes + max_match_bytes);
  std::size_t end_ = 0;
  std::size_t given_ = 0;
};

}  // namespace

Stream deflate64_decoded(Stream input) {
  return std::make_unique<Deflate64Stream>(std::move(input));
}

}  // namespace coffret::cli

// The codes as bytes, in chunks that each start with their bit count (huffman-streams.md, "packed").
#include "huffman/stream/bit_groups.hpp"
#include "huffman/stream/byte_stream.hpp"
#include "huffman/stream/code_reader.hpp"
#include "huffman/stream/format.hpp"

#include <algorithm>
#include <vector>

namespace coffret::huffman {
namespace {

constexpr std::uint8_t more_flag = 0x01;
constexpr std::uint8_t tree_flag = 0x02;
constexpr std::uint8_t line_feed_flag = 0x04;
constexpr std::uint8_t return_flag = 0x08;

constexpr std::size_t bit_count_bytes = 3;
constexpr std::size_t tree_size_bytes = 2;
static_assert(chunk_bytes * max_code_bits < std::size_t{1} << (8 * bit_count_bytes));

bool are_valid_flags(std::uint8_t flags) {
  const int ending = flags & ~tree_flag;
  return ending == 0 || ending == more_flag || ending == line_feed_flag || ending == (return_flag | line_feed_flag);
}

void write_big_endian(std::size_t number, std::size_t width_bytes, std::string& out) {
  while (width_bytes-- > 0) {
    out += static_cast<char>(number >> (8 * width_bytes));
  }
}

std::size_t read_big_endian(plugin::Input bytes) {
  std::size_t number = 0;
  for (const std::uint8_t byte : bytes) {
    number = (number << 8) | byte;
  }

  return number;
}

class PackedWriter final : public CodeWriter {
 public:
  explicit PackedWriter(const Dictionary* /*dictionary*/) {}

  void write_tree(const Dictionary& tree, std::string& out) override {
    if (code_count_ > 0) {
      write_chunk(more_flag, out);
    }

    tree_ = tree.serialize();
  }

  void write_code(Code code, std::string& out) override {
    if (code_count_ == chunk_bytes) {
      write_chunk(more_flag, out);
    }

    pack(code);
    ++code_count_;
  }

  void finish(std::string_view line_end, std::string& out) override {
    write_chunk((line_end.starts_with('\r') ? return_flag : 0) | (line_end.empty() ? 0 : line_feed_flag), out);
  }

 private:
  void pack(Code code) {
    groups_.append(code, [this](unsigned byte) { codes_ += static_cast<char>(byte); });
  }

  void write_chunk(int flags, std::string& out) {
    const int padding_bits = groups_.missing_bits();
    pack({0, padding_bits});

    out += static_cast<char>(flags | (tree_.empty() ? 0 : tree_flag));
    write_big_endian(8 * codes_.size() - padding_bits, bit_count_bytes, out);
    if (!tree_.empty()) {
      write_big_endian(tree_.size(), tree_size_bytes, out);
      out.append(tree_.begin(), tree_.end());
    }
    out += codes_;

    tree_.clear();
    codes_.clear();
    code_count_ = 0;
  }

  std::vector<std::uint8_t> tree_;
  std::string codes_;
  std::size_t code_count_ = 0;
  BitGroups<8> groups_;
};

class PackedDecoder final : public ByteStream {
 public:
  explicit PackedDecoder(const Dictionary* dictionary) : codes_{packed_format, dictionary} {}

 private:
  enum class Part { head, tree_size, tree, codes, end };

  void take(std::uint8_t byte, std::string& out) override {
    if (part_ == Part::end) {
      plugin::fail_corrupt("other bytes follow the end of the stream");
    }

    if (part_ == Part::codes) {
      read_codes(byte, out);
    } else {
      field_.push_back(byte);
    }

    while (part_ != Part::end && (part_ == Part::codes ? missing_bits_ == 0 : field_.size() == field_bytes())) {
      part_ = end_part(out);
      field_.clear();
    }
  }

  void end(std::string& /*out*/) override {
    if (part_ == Part::codes) {
      fail("is truncated: " + std::to_string(missing_bits_) + " bits of its codes are missing");
    }
    if (part_ != Part::end) {
      fail(part_ == Part::head ? "is truncated: it lacks its bit count" : "is truncated: it ends inside its tree");
    }
  }

  std::size_t field_bytes() const {
    return part_ == Part::head ? 1 + bit_count_bytes : part_ == Part::tree_size ? tree_size_bytes : tree_bytes_;
  }

  /// Returns the next one.
  Part end_part(std::string& out) {
    switch (part_) {
      case Part::head:
        flags_ = field_[0];
        if (!are_valid_flags(flags_)) {
          fail("has unknown flags, so the stream is damaged or not of this format");
        }
        missing_bits_ = read_big_endian(plugin::Input{field_}.subspan(1));
        return (flags_ & tree_flag) != 0 ? Part::tree_size : Part::codes;

      case Part::tree_size:
        tree_bytes_ = read_big_endian(field_);
        return Part::tree;

      case Part::tree:
        codes_.take_tree([this] { return Dictionary::deserialize(field_); });
        return Part::codes;

      default:
        return end_chunk(out);
    }
  }

  void read_codes(std::uint8_t byte, std::string& out) {
    const int code_bits = static_cast<int>(std::min<std::size_t>(missing_bits_, 8));
    const int padding_bits = 8 - code_bits;
    if ((byte & ((1U << padding_bits) - 1)) != 0) {
      fail("has a padding bit that is set");
    }

    codes_.read({std::uint64_t{byte} >> padding_bits, code_bits}, out);
    missing_bits_ -= code_bits;
  }

  Part end_chunk(std::string& out) {
    if (codes_.unfinished().length != 0) {
      fail("ends inside a code, so it is damaged or was encoded with another dictionary");
    }

    out += (flags_ & return_flag) != 0 ? "\r" : "";
    out += (flags_ & line_feed_flag) != 0 ? "\n" : "";
    ++chunk_number_;
    return (flags_ & more_flag) != 0 ? Part::head : Part::end;
  }

  [[noreturn]] void fail(const std::string& fault) const {
    plugin::fail_corrupt("chunk " + std::to_string(chunk_number_) + " of the stream " + fault);
  }

  CodeReader codes_;
  Part part_ = Part::head;
  std::vector<std::uint8_t> field_;  ///< the bytes so far of any part but the codes
  std::uint64_t chunk_number_ = 1;
  std::uint8_t flags_ = 0;
  std::size_t tree_bytes_ = 0;
  std::size_t missing_bits_ = 0;
};

}  // namespace

const StreamFormat packed_format{
    .name = "packed",
    .min_longest_bits = 1,
    .passes_line_ends = false,
    .make_writer = make_as<CodeWriter, PackedWriter>,
    .make_decoder = make_as<plugin::Stream, PackedDecoder>,
};

}  // namespace coffret::huffman

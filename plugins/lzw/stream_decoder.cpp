#include "lzw/stream_decoder.hpp"

#include "lzw/take_front.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

namespace coffret::lzw {
namespace {

constexpr std::size_t coded_piece_bytes = std::size_t{16} << 10;
constexpr std::size_t stream_batch_codes = 256;

}  // namespace

BodyDecoder::BodyDecoder(const Dialect& dialect)
    : dialect_{dialect},
      unpacker_{dialect.bit_order},
      expander_{dialect.literal_codes, dialect.range},
      awaits_clear_{dialect.needs_opening_clear} {}

void BodyDecoder::write(plugin::Input input, const plugin::Sink& sink) {
  try {
    while (!input.empty()) {
      decode_piece(dialect_.has_sub_blocks ? sub_blocks_.take(input) : take_front(input, coded_piece_bytes), sink);
    }
  } catch (const plugin::Failure& failure) {
    // The output up to the damage must not depend on how the input was split.
    if (failure.status() == COFFRET_PLUGIN_CORRUPT || failure.status() == COFFRET_PLUGIN_UNSUPPORTED) {
      expander_.flush(sink);
    }
    throw;
  }

  expander_.flush(sink);
}

void BodyDecoder::check_end() const {
  if (dialect_.has_sub_blocks && !sub_blocks_.has_ended()) {
    plugin::fail_corrupt("the image data is truncated: it ends before its terminator");
  }

  if (dialect_.end_code) {
    if (!has_ended_) {
      plugin::fail_corrupt("the stream is truncated: it has no end code");
    }
    return;
  }

  const auto bits = static_cast<unsigned>(unpacker_.bits_left());
  std::array<Code, 1> rest{};
  if (bits >= 8 || (bits > 0 && unpacker_.peek(bits, rest).front() != 0)) {
    plugin::fail_corrupt("the stream is truncated: it ends inside a code");
  }
}

void BodyDecoder::decode_piece(plugin::Input packed, const plugin::Sink& sink) {
  unpacker_.add(packed);

  for (bool has_codes = true; has_codes && !has_ended_;) {
    has_codes = decode_batch(sink);
  }

  if (has_ended_) {
    const plugin::Input rest = unpacker_.whole_bytes_left();
    if (std::any_of(rest.begin(), rest.end(), [](std::uint8_t byte) { return byte != 0; })) {
      plugin::fail_corrupt("data follows the end code");
    }
    unpacker_.skip(unpacker_.bits_left());
  }
}

/// Decodes some codes of one width. Returns false if it needs more input.
bool BodyDecoder::decode_batch(const plugin::Sink& sink) {
  if (unpacker_.bits_left() < padding_bits_) {
    return false;
  }
  unpacker_.skip(std::exchange(padding_bits_, 0));

  const unsigned bits = dialect_.range.bits_at(position_);
  if (unpacker_.bits_left() < bits) {
    return false;
  }

  std::array<Code, stream_batch_codes> buffer;
  const std::span<const Code> codes = unpacker_.peek(bits, std::span{buffer}.first(next_batch_codes()));

  if (std::exchange(awaits_clear_, false) && codes.front() != dialect_.clear_code) {
    plugin::fail_corrupt("this is not a strip of TIFF's LZW, which starts with a clear code");
  }

  const std::size_t phrases = expander_.expand(codes, sink);
  skip_codes(phrases, bits);

  if (phrases < codes.size()) {
    obey(codes[phrases], bits, sink);
  } else if (dialect_.range.bits_at(position_) != bits) {
    end_group(bits);
  }
  return true;
}

/// At least 1.
std::size_t BodyDecoder::next_batch_codes() const {
  if (position_ == dialect_.agreed_codes) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED,
                          "this .Z file of 9 bits fills its table, and programs disagree on what the codes then mean"};
  }

  return std::min({stream_batch_codes, dialect_.range.same_width_count(position_), dialect_.agreed_codes - position_});
}

/// Takes a code that stands for no phrase.
void BodyDecoder::obey(Code code, unsigned bits, const plugin::Sink& sink) {
  skip_codes(1, bits);

  if (code == dialect_.clear_code) {
    end_group(bits);
    expander_.restart(sink);
    position_ = 0;
  } else if (code == dialect_.end_code) {
    has_ended_ = true;
  } else {
    plugin::fail_corrupt("code " + std::to_string(code) + " is used before it is defined");
  }
}

void BodyDecoder::skip_codes(std::size_t count, unsigned bits) {
  unpacker_.skip(count * bits);
  position_ += count;
  codes_of_width_ += count;
}

void BodyDecoder::end_group(unsigned bits) {
  padding_bits_ = dialect_.padding_bits(std::exchange(codes_of_width_, 0), bits);
}

void StreamDecoder::write(plugin::Input input, const plugin::Sink& sink) {
  if (input.empty()) {
    return;
  }

  if (!body_) {
    const std::size_t header_bytes = Dialect::header_bytes(format_);
    const plugin::Input piece = take_front(input, header_bytes - header_.size());
    header_.insert(header_.end(), piece.begin(), piece.end());
    if (header_.size() < header_bytes) {
      return;
    }

    body_.emplace(Dialect::read(format_, header_));
  }

  body_->write(input, sink);
}

void StreamDecoder::finish(const plugin::Sink& /*sink*/) {
  if (!body_) {
    plugin::fail_corrupt(header_.empty() ? "the stream is empty"
                                         : "the stream is truncated: it ends inside its header");
  }

  body_->check_end();
}

}  // namespace coffret::lzw

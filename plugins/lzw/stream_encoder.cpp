#include "lzw/stream_encoder.hpp"

#include "lzw/take_front.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

namespace coffret::lzw {
namespace {

/// Bounds the codes and the output that wait in memory.
constexpr std::size_t input_piece_bytes = std::size_t{128} << 10;

}  // namespace

StreamEncoder::StreamEncoder(const EncoderOptions& options, Observer observer)
    : dialect_{Dialect::for_writing(options)},
      reset_{options.reset},
      observer_{std::move(observer)},
      parser_{dialect_.range, options.max_phrase_bytes},
      packer_{dialect_.bit_order} {
  // GIF and TIFF open with a clear code, where readers of .Z files refuse one.
  if (dialect_.end_code) {
    clear_table();
  }
}

void StreamEncoder::write(plugin::Input input, const plugin::Sink& sink) {
  while (!input.empty()) {
    const plugin::Input piece = take_front(input, input_piece_bytes);
    check_pixels(piece);
    parse(piece);
    deliver(sink);
  }
}

void StreamEncoder::finish(const plugin::Sink& sink) {
  parser_.finish(parsed_);
  put_parsed();
  if (dialect_.end_code) {
    put(std::array{*dialect_.end_code});
  }

  packer_.add_zeros((8 - packer_.total_bits() % 8) % 8);
  deliver(sink);
  if (dialect_.has_sub_blocks) {
    sub_blocks_.finish(sink);
  }
}

void StreamEncoder::check_pixels(plugin::Input input) const {
  const std::uint32_t limit = dialect_.literal_codes;
  if (limit == byte_codes) {
    return;
  }

  const auto misfit = std::find_if(input.begin(), input.end(), [limit](std::uint8_t byte) { return byte >= limit; });
  if (misfit != input.end()) {
    throw plugin::Failure{COFFRET_PLUGIN_BAD_OPTION,
                          "the byte at offset " + std::to_string(input_bytes_ + (misfit - input.begin())) + " is " +
                              std::to_string(*misfit) + ", but this min-code-size allows only 0 to " +
                              std::to_string(limit - 1)};
  }
}

void StreamEncoder::parse(plugin::Input input) {
  while (!input.empty()) {
    if (parser_.is_full() && should_clear()) {
      clear_table();
    }

    // A check that is due waits, byte by byte, for the end of a phrase.
    std::size_t step_bytes = input.size();
    if (parser_.is_full() && reset_ == ResetPolicy::adaptive) {
      step_bytes = std::min(step_bytes, std::max(ratio_watch_.next_check_bytes(), input_bytes_ + 1) - input_bytes_);
    }

    const plugin::Input taken = take_front(input, parser_.feed(input.first(step_bytes), parsed_));
    input_bytes_ += taken.size();
    last_byte_ = taken.empty() ? last_byte_ : taken.back();
    put_parsed();
  }
}

/// Is asked while the table is full.
bool StreamEncoder::should_clear() {
  if (reset_ != ResetPolicy::adaptive) {
    return reset_ == ResetPolicy::full;
  }

  return parser_.open_bytes() == 1 && input_bytes_ >= ratio_watch_.next_check_bytes() &&
         ratio_watch_.has_dropped(input_bytes_, dialect_.header.size() + packer_.total_bits() / 8);
}

/// An unfinished phrase has just one byte, which moves on to the fresh table.
void StreamEncoder::clear_table() {
  const unsigned bits = dialect_.range.bits_at(position_);
  put(std::array{*dialect_.clear_code});

  // In a .Z file with clear codes, the codes of each narrower width fill whole groups.
  packer_.add_zeros(dialect_.padding_bits(std::exchange(position_, 0), bits));

  const plugin::Input open_phrase{&last_byte_, parser_.open_bytes()};
  parser_.restart();
  parser_.feed(open_phrase, parsed_);
}

void StreamEncoder::put(std::span<const Code> codes) {
  while (!codes.empty()) {
    const unsigned bits = dialect_.range.bits_at(position_);
    const std::span<const Code> same_width = take_front(codes, dialect_.range.same_width_count(position_));

    packer_.add(same_width, bits);
    position_ += same_width.size();
    if (observer_) {
      observer_(same_width, bits);
    }
  }
}

void StreamEncoder::put_parsed() {
  put(parsed_);
  parsed_.clear();
}

void StreamEncoder::deliver(const plugin::Sink& sink) {
  if (!std::exchange(has_written_header_, true)) {
    sink.write(dialect_.header);
  }

  if (dialect_.has_sub_blocks) {
    sub_blocks_.write(packer_.take_bytes(), sink);
  } else {
    sink.write(packer_.take_bytes());
  }
}

}  // namespace coffret::lzw

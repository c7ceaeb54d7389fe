#include "x86/encoder.hpp"

#include "x86/census.hpp"

namespace coffret::x86 {
namespace {

/// The text goes straight to the output, and the side streams wait in memory. A section ends when one has this size.
constexpr std::size_t full_stream_bytes = std::size_t{1} << 20;
constexpr std::size_t side_stream_count = stream_count - 1;

/// Keeps the length of a run within its field.
constexpr std::size_t full_text_bytes = std::size_t{1} << 29;

/// Jumps shrink and escapes grow. Once the output is this far ahead of the input, the rest passes as data.
constexpr std::size_t max_growth_bytes = std::size_t{32} << 10;

/// Room for what one page adds to a stream. A side stream takes less than a byte for each byte of input.
constexpr std::size_t page_room_bytes = page_bytes + overrun_bytes;

std::size_t side_capacity_bytes(std::size_t input_bytes) {
  return std::min(input_bytes, full_stream_bytes) + page_room_bytes;
}

}  // namespace

std::size_t Encoder::bound(std::size_t input_bytes) {
  // At worst each byte gets an escape, and each page a run. The page that passes the limit is still finished.
  const std::size_t growth_bytes = std::min(input_bytes + input_bytes / 512, max_growth_bytes + page_bytes);
  return input_bytes + growth_bytes + 4 * (section_header_bytes + run_bytes) + overrun_bytes;
}

std::size_t Encoder::side_stream_bytes(std::size_t input_bytes) {
  return side_stream_count * side_capacity_bytes(input_bytes);
}

std::size_t Encoder::encode(plugin::Input input, plugin::Output output) {
  reserve_side_streams(input.size());
  position_ = 0;
  mode_ = Mode::data;
  jumps_ = {};

  std::size_t output_bytes = 0;
  while (position_ < input.size()) {
    output_bytes += encode_section(input, output.subspan(output_bytes), output_bytes);
  }
  return output_bytes;
}

void Encoder::reserve_side_streams(std::size_t input_bytes) {
  if (const std::size_t wanted_bytes = side_capacity_bytes(input_bytes); wanted_bytes > side_capacity_bytes_) {
    side_capacity_bytes_ = 0;
    side_memory_.reset();
    side_memory_ = std::make_unique_for_overwrite<std::uint8_t[]>(side_stream_count * wanted_bytes);
    side_capacity_bytes_ = wanted_bytes;
  }
}

std::size_t Encoder::encode_section(plugin::Input input, plugin::Output output, std::size_t block_output_bytes) {
  for (std::size_t stream = 0; stream < stream_count; ++stream) {
    std::uint8_t* begin =
        stream == text ? &output[section_header_bytes] : &side_memory_[(stream - 1) * side_capacity_bytes_];
    streams_[stream] = {begin, begin};
  }

  while (position_ < input.size() && !is_section_full()) {
    const plugin::Input rest = input.subspan(position_);
    const bool may_grow = block_output_bytes + section_bytes() < position_ + max_growth_bytes;
    mode_ = may_grow ? choose_mode(rest) : Mode::data;
    encode_page(rest);
  }

  std::uint8_t* end = streams_[text].end;
  for (std::size_t stream = 0; stream < stream_count; ++stream) {
    store_le32(&output[stream * sizeof(std::uint32_t)], static_cast<std::uint32_t>(streams_[stream].size()));
    if (stream != text) {
      end = std::copy(streams_[stream].begin, streams_[stream].end, end);
    }
  }
  return section_bytes();
}

Mode Encoder::choose_mode(plugin::Input rest) const {
  if (forced_mode_) {
    return *forced_mode_;
  }
  return mode_of(kernels_.take_census(rest.data(), std::min(rest.size(), page_bytes)), mode_);
}

void Encoder::encode_page(plugin::Input rest) {
  const Page page = pages_.first_page(rest, mode_);
  Progress progress{page.size_bytes, page.size_bytes};

  if (mode_ == Mode::data) {
    std::memcpy(streams_[text].end, page.bytes, page.size_bytes);
  } else {
    progress = kernels_.split(page, streams_[text].end, operands_);
    write_targets(page, call_operand, calls);
    write_targets(page, address_operand, addresses);
    write_jumps(page);
  }

  add_to_run(mode_, progress.written_bytes);
  streams_[text].end += progress.written_bytes;
  position_ += progress.read_bytes;
}

void Encoder::add_to_run(Mode mode, std::size_t text_bytes) {
  StreamBuffer& buffer = streams_[runs];
  const auto mode_number = static_cast<std::uint32_t>(mode);
  if (buffer.size() == 0 || load_le32(buffer.end - run_bytes) % (1U << run_mode_bits) != mode_number) {
    store_le32(buffer.end, mode_number);
    buffer.end += run_bytes;
  }

  std::uint8_t* run = buffer.end - run_bytes;
  store_le32(run, load_le32(run) + static_cast<std::uint32_t>(text_bytes << run_mode_bits));
}

void Encoder::write_targets(const Page& page, OperandSort sort, Stream stream) {
  const std::uint8_t* plain = page.bytes;
  const auto origin = static_cast<std::uint32_t>(position_ + operand_bytes);
  std::uint8_t* out = streams_[stream].end;

  for (const std::uint32_t offset : std::span{operands_.offsets[sort], operands_.counts[sort]}) {
    store_be32(out, origin + offset + load_le32(plain + offset));
    out += operand_bytes;
  }
  streams_[stream].end = out;
}

void Encoder::write_jumps(const Page& page) {
  const std::uint8_t* plain = page.bytes;
  const auto origin = static_cast<std::uint32_t>(position_ + operand_bytes);
  std::uint8_t* tag = streams_[jump_tags].end;
  std::uint8_t* low = streams_[jump_lows].end;
  std::uint8_t* far = streams_[far_jumps].end;
  std::uint32_t number = jumps_.count;

  // Each jump is written in all three forms, of which one is kept: a branch here would often be mispredicted.
  for (const std::uint32_t offset : std::span{operands_.offsets[jump_operand], operands_.counts[jump_operand]}) {
    const std::uint32_t distance = load_le32(plain + offset);
    const std::uint32_t target = origin + offset + distance;
    const std::uint32_t biased = distance + near_reach;

    std::uint8_t& last_number = jumps_.numbers[target * 0x9E3779B1U >> (32 - jump_hash_bits)];
    const std::uint32_t age = (number - last_number) % jump_history;
    const std::uint32_t repeats = std::uint32_t{jumps_.targets[last_number] == target} & std::uint32_t{age != 0};
    const std::uint32_t is_near = std::uint32_t{biased < 2 * near_reach};
    last_number = static_cast<std::uint8_t>(number++ % jump_history);
    jumps_.targets[last_number] = target;

    const std::uint32_t new_tag = std::min(biased >> 8, far_tag);
    *tag++ = static_cast<std::uint8_t>(new_tag + (-repeats & (far_tag + age - new_tag)));
    *low = static_cast<std::uint8_t>(biased);
    low += is_near & ~repeats;
    store_be32(far, target);
    far += operand_bytes * (1 - (is_near | repeats));
  }

  streams_[jump_tags].end = tag;
  streams_[jump_lows].end = low;
  streams_[far_jumps].end = far;
  jumps_.count = number;
}

std::size_t Encoder::section_bytes() const {
  std::size_t total_bytes = section_header_bytes;
  for (const StreamBuffer& stream : streams_) {
    total_bytes += stream.size();
  }
  return total_bytes;
}

bool Encoder::is_section_full() const {
  const auto is_full = [](const StreamBuffer& stream) { return stream.size() >= full_stream_bytes; };
  return streams_[text].size() >= full_text_bytes || std::any_of(streams_.begin() + 1, streams_.end(), is_full);
}

}  // namespace coffret::x86

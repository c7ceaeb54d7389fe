#include "x86/decoder.hpp"

namespace coffret::x86 {

void Decoder::decode(plugin::Input block, plugin::Output output) {
  output_ = output;
  position_ = 0;
  jump_count_ = 0;
  jump_targets_ = {};

  while (position_ < output.size()) {
    section_ = Section::read(block);
    do {
      if (const Run run = section_.read_run(); run.mode == Mode::data) {
        append(run.text);
      } else {
        decode_code(run);
      }
    } while (!section_.streams[runs].empty());

    if (!std::ranges::all_of(section_.streams, &plugin::Input::empty)) {
      plugin::fail_corrupt("a stream has bytes left over");
    }
  }

  if (!block.empty()) {
    plugin::fail_corrupt("bytes follow the last section");
  }
}

void Decoder::decode_code(Run run) {
  while (!run.text.empty()) {
    const bool has_room = output_.size() - position_ >= max_joined_bytes;
    std::uint8_t* plain = has_room ? &output_[position_] : last_pages_.data();

    const Progress progress = kernels_.join(pages_.first_page(run.text, run.mode), plain, operands_);
    read_targets(plain, call_operand, calls);
    read_targets(plain, address_operand, addresses);
    read_jumps(plain);

    run.text = run.text.subspan(progress.read_bytes);
    if (has_room) {
      position_ += progress.written_bytes;
    } else {
      append({plain, progress.written_bytes});
    }
  }
}

void Decoder::append(plugin::Input bytes) {
  if (bytes.size() > output_.size() - position_) {
    plugin::fail_corrupt("the block decodes to more than its size");
  }

  std::memcpy(&output_[position_], bytes.data(), bytes.size());
  position_ += bytes.size();
}

void Decoder::read_targets(std::uint8_t* plain, OperandSort sort, Stream stream) {
  const std::span offsets{operands_.offsets[sort], operands_.counts[sort]};
  const auto origin = static_cast<std::uint32_t>(position_ + operand_bytes);
  const std::uint8_t* target =
      take(section_.streams[stream], offsets.size() * operand_bytes, "a stream of targets").data();

  for (const std::uint32_t offset : offsets) {
    store_le32(plain + offset, load_be32(target) - origin - offset);
    target += operand_bytes;
  }
}

void Decoder::read_jumps(std::uint8_t* plain) {
  const std::span offsets{operands_.offsets[jump_operand], operands_.counts[jump_operand]};
  const auto origin = static_cast<std::uint32_t>(position_ + operand_bytes);
  const std::uint8_t* tags = take(section_.streams[jump_tags], offsets.size(), "the stream of jump tags").data();

  // The tags follow the low bytes in the block, so one low byte for each tag can be read before they are counted.
  const std::uint8_t* lows = section_.streams[jump_lows].data();
  std::size_t low_count = 0;
  std::uint32_t number = jump_count_;

  for (const std::uint32_t offset : offsets) {
    const std::uint32_t tag = *tags++;
    const std::uint32_t is_near = std::uint32_t{tag < far_tag};
    const std::uint32_t near_target = origin + offset + (tag << 8 | lows[low_count]) - near_reach;
    const std::uint32_t earlier_target = jump_targets_[(number - tag) % jump_history];

    std::uint32_t target = earlier_target ^ (-is_near & (earlier_target ^ near_target));
    if (tag == far_tag) {
      target = load_be32(take(section_.streams[far_jumps], operand_bytes, "the stream of far jumps").data());
    }

    low_count += is_near;
    jump_targets_[number++ % jump_history] = target;
    store_le32(plain + offset, target - origin - offset);
  }

  take(section_.streams[jump_lows], low_count, "the stream of low bytes");
  jump_count_ = number;
}

}  // namespace coffret::x86

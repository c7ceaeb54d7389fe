#include "arm64/encoder.hpp"

#include "arm64/census.hpp"
#include "arm64/page_phase.hpp"
#include "arm64/record.hpp"

#include <algorithm>

namespace coffret::arm64 {
namespace {

/// Code is told from data in steps of this size.
constexpr std::size_t step_bytes = 1024;

/// Within code, a step must look this unlike code to end it.
constexpr int rating_to_continue = plugin::suits / 4;

/// Headers and padding are all that a block grows by. They get a first allowance, and more in step with the input.
/// Code that would overdraw it passes as data.
constexpr std::size_t first_allowance_bytes = std::size_t{8} << 10;
constexpr std::size_t later_allowance_bytes = std::size_t{52} << 10;
constexpr std::size_t max_overhead_bytes = RecordHeader::size_bytes + word_bytes - 1;

class BlockEncoder {
 public:
  BlockEncoder(plugin::Input input, plugin::Output output, Scope scope, SortedWords& sorted)
      : input_{input}, output_{output}, scope_{scope}, sorted_{sorted} {}

  std::size_t encode() {
    for (std::size_t position = 0; input_.size() - position >= word_bytes;) {
      const plugin::Input code = find_code(position);
      if (code.empty()) {
        position += std::min(step_bytes, input_.size() - position);
      } else {
        add_code(code);
        position = offset_of(code) + code.size();
      }
    }

    if (read_bytes_ < input_.size()) {
      start_record({.data_bytes = static_cast<std::uint32_t>(input_.size() - read_bytes_)});
    }
    return written_bytes_;
  }

 private:
  std::size_t offset_of(plugin::Input part) const { return static_cast<std::size_t>(part.data() - input_.data()); }

  Verdict judge_step(std::size_t position) const {
    return take_census(input_.subspan(position, std::min(step_bytes, input_.size() - position)));
  }

  bool continues_code(std::size_t position) const {
    const Verdict verdict = judge_step(position);
    return verdict.rating >= rating_to_continue && verdict.leading_bytes == 0;
  }

  /// Up to a batch of code that starts within a word of here, or nothing.
  plugin::Input find_code(std::size_t start) const {
    const bool follows_code = start == read_bytes_ && header_.code_words > 0;
    if (scope_ == Scope::code && !(follows_code && continues_code(start))) {
      const Verdict verdict = judge_step(start);
      if (verdict.rating < plugin::suits) {
        return {};
      }
      start += verdict.leading_bytes;
    }

    const std::size_t max_bytes = std::min((input_.size() - start) / word_bytes, batch_words) * word_bytes;
    std::size_t size_bytes = step_bytes;
    while (size_bytes < max_bytes && (scope_ == Scope::all || continues_code(start + size_bytes))) {
      size_bytes += step_bytes;
    }
    return input_.subspan(start, std::min(size_bytes, max_bytes));
  }

  /// Sorts the words, and returns those before the first that cannot be coded.
  plugin::Input sort_words(plugin::Input code) {
    sorted_.find(code, word_bytes - 1);
    for (const std::size_t index : sorted_.of(branch)) {
      if (is_reserved(load_word(code.data(), index))) {
        code = code.first(index * word_bytes);
        sorted_.find(code, word_bytes - 1);
        break;
      }
    }
    return code;
  }

  /// Whatever this leaves out becomes data in the next record.
  void add_code(plugin::Input found) {
    const std::size_t start = offset_of(found);
    const plugin::Input code = sort_words(found);
    const auto word_count = static_cast<std::uint32_t>(code.size() / word_bytes);

    Place place{static_cast<std::uint32_t>(start / word_bytes), header_.phase_words};
    if (scope_ == Scope::code) {
      place.phase_words = find_phase(code, sorted_.of(page_address), place) % RecordHeader::phase_count;
    }

    if (start == read_bytes_ && place.phase_words == header_.phase_words && header_.code_words > 0 &&
        header_.code_words + word_count <= RecordHeader::max_code_words) {
      header_.code_words += word_count;
      header_.write(&output_[header_offset_]);
    } else if (word_count > 0 && can_afford_record(start)) {
      start_record({static_cast<std::uint32_t>(start - read_bytes_), word_count, place.phase_words});
    } else {
      return;
    }

    rewriter_.encode(code, sorted_, place, &output_[written_bytes_]);
    read_bytes_ += code.size();
    written_bytes_ += code.size();
  }

  bool can_afford_record(std::uint64_t position) const {
    return written_bytes_ - read_bytes_ < first_allowance_bytes + later_allowance_bytes * position / input_.size();
  }

  /// Writes all that precedes the record's code.
  void start_record(const RecordHeader& header) {
    header_ = header;
    header_offset_ = written_bytes_;
    header.write(&output_[header_offset_]);

    std::uint8_t* data = &output_[header_offset_ + RecordHeader::size_bytes];
    std::fill_n(std::copy_n(&input_[read_bytes_], header.data_bytes, data), header.padding_bytes(), 0);
    read_bytes_ += header.data_bytes;
    written_bytes_ += RecordHeader::size_bytes + header.data_bytes + header.padding_bytes();
  }

  plugin::Input input_;
  plugin::Output output_;
  Scope scope_;
  SortedWords& sorted_;

  std::size_t read_bytes_ = 0;  ///< of the input, that the records so far stand for
  std::size_t written_bytes_ = 0;
  RecordHeader header_;  ///< of the latest record
  std::size_t header_offset_ = 0;
  Rewriter rewriter_;
};

}  // namespace

std::size_t encoded_bound(std::size_t input_bytes) {
  // At most one record starts in each step, and one more holds the last data.
  const std::size_t growth_bytes =
      std::min(input_bytes / step_bytes * max_overhead_bytes, first_allowance_bytes + later_allowance_bytes);
  return input_bytes + growth_bytes + 2 * max_overhead_bytes;
}

std::size_t encode_block(plugin::Input input, plugin::Output output, Scope scope, SortedWords& sorted) {
  return BlockEncoder{input, output, scope, sorted}.encode();
}

}  // namespace coffret::arm64

#include "x86/explanation.hpp"

#include "x86/page_reader.hpp"
#include "x86/section.hpp"

#include <map>

namespace coffret::x86 {
namespace {

constexpr std::size_t max_shown_operands = 40;

constexpr std::array mode_names{"data", "64-bit code", "32-bit code"};
constexpr std::array sort_names{"call", "jump", "address"};
constexpr std::array stream_names{"text", "runs", "jump lows", "jump tags", "far jumps", "calls", "addresses"};

template <class... Values>
std::string formatted(const char* format, Values... values) {
  std::array<char, 128> line{};
  std::snprintf(line.data(), line.size(), format, values...);
  return line.data();
}

/// Follows a block as the decoder does, and takes notes.
class Explainer {
 public:
  explicit Explainer(plugin::Input input) : input_{input} {}

  void add(Section section) {
    for (std::size_t stream = 0; stream < stream_count; ++stream) {
      stream_bytes_[stream] += section.streams[stream].size();
    }

    while (!section.streams[runs].empty()) {
      const Run run = section.read_run();
      const std::size_t start = position_;
      if (run.mode == Mode::data) {
        position_ += run.text.size();
      } else {
        add_code(run, section.streams[jump_tags]);
      }
      mode_bytes_[static_cast<std::size_t>(run.mode)] += position_ - start;
    }
  }

  std::string report() const {
    std::string lines = "Bytes taken as:\n";
    for (std::size_t mode = 0; mode < mode_names.size(); ++mode) {
      lines += formatted("  %-12s%10zu\n", mode_names[mode], mode_bytes_[mode]);
    }

    lines += formatted("\nOperands moved out of the text: %zu\n", operand_count_);
    if (operand_count_ > 0) {
      lines += "  Offset    Sort       Distance  Target    Stored as\n" + operand_lines_;
      lines += operand_count_ > max_shown_operands ? "  ...\n" : "";
    }

    lines += "\nBytes in each stream:\n";
    for (std::size_t stream = 0; stream < stream_count; ++stream) {
      lines += formatted("  %-12s%10zu\n", stream_names[stream], stream_bytes_[stream]);
    }
    return lines;
  }

 private:
  void add_code(Run run, plugin::Input& tags) {
    while (!run.text.empty()) {
      const Progress progress = portable_kernels.join(pages_.first_page(run.text, run.mode), plain_.data(), operands_);

      std::map<std::size_t, OperandSort> in_order;
      for (const OperandSort sort : {call_operand, jump_operand, address_operand}) {
        for (const std::size_t offset : std::span{operands_.offsets[sort], operands_.counts[sort]}) {
          in_order[position_ + offset] = sort;
        }
      }

      for (const auto& [offset, sort] : in_order) {
        add_operand(offset, sort, sort == jump_operand ? take(tags, 1, "the stream of jump tags")[0] : far_tag);
      }
      run.text = run.text.subspan(progress.read_bytes);
      position_ += progress.written_bytes;
    }
  }

  void add_operand(std::size_t offset, OperandSort sort, std::uint32_t tag) {
    if (++operand_count_ > max_shown_operands) {
      return;
    }

    const std::uint32_t distance = load_le32(&input_[offset]);
    const auto target = static_cast<std::uint32_t>(offset + operand_bytes + distance);
    operand_lines_ +=
        formatted("  %08zx  %-8s%+11d  %08x  ", offset, sort_names[sort], static_cast<std::int32_t>(distance), target);

    if (tag > far_tag) {
      operand_lines_ += formatted("the same target as the jump %u back\n", tag - far_tag);
    } else {
      operand_lines_ += tag == far_tag ? "its target\n" : "its distance, in two bytes\n";
    }
  }

  plugin::Input input_;
  std::size_t position_ = 0;
  std::array<std::size_t, mode_names.size()> mode_bytes_{};
  std::array<std::size_t, stream_count> stream_bytes_{};
  std::size_t operand_count_ = 0;
  std::string operand_lines_;

  PageReader pages_;
  Operands operands_{};
  std::array<std::uint8_t, max_joined_bytes> plain_{};
};

}  // namespace

std::string explain_block(plugin::Input input, plugin::Input block) {
  const auto explainer = std::make_unique<Explainer>(input);
  for (plugin::Input rest = block; !rest.empty();) {
    explainer->add(Section::read(rest));
  }
  return explainer->report() +
         formatted("\n%zu bytes in, %zu out. The gain comes from the compressor that follows, as in x86+zstd.\n",
                   input.size(), block.size());
}

}  // namespace coffret::x86

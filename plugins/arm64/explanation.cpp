#include "arm64/explanation.hpp"

#include "arm64/record.hpp"

namespace coffret::arm64 {
namespace {

constexpr std::size_t max_shown_lines = 40;

template <class... Values>
std::string formatted(const char* format, Values... values) {
  std::array<char, 128> line{};
  std::snprintf(line.data(), line.size(), format, values...);
  return line.data();
}

/// A table of which only the first lines are shown.
class Listing {
 public:
  /// Counts a line, and calls `make_line` if it is to be shown.
  void add(const auto& make_line) {
    if (++count_ <= max_shown_lines) {
      lines_ += make_line();
    }
  }

  std::string text(const std::string& title, const std::string& heading) const {
    return title + ": " + std::to_string(count_) + "\n" + (count_ > 0 ? heading : "") + lines_ +
           (count_ > max_shown_lines ? "  ...\n" : "");
  }

 private:
  std::size_t count_ = 0;
  std::string lines_;
};

std::string describe_change(std::uint32_t instruction, std::uint32_t coded) {
  switch (sort_of(static_cast<std::uint8_t>(instruction >> 24))) {
    case call:
      return formatted("BL: its target, word 0x%x", coded & long_field);
    case page_address:
      return formatted("ADRP: its target, page 0x%x", target_page(coded));
    default:
      return holds_age(coded) ? formatted("branch: the same target as the branch %u back", (coded & 0xFF) + 1)
                              : "branch: its distance";
  }
}

void list_instructions(plugin::Input input, std::size_t position, plugin::Input code, Listing& listing) {
  for (std::size_t index = 0; index < code.size() / word_bytes; ++index) {
    if (sort_of(code[index * word_bytes]) == other) {
      continue;
    }

    listing.add([&] {
      const std::uint32_t instruction = load_word(&input[position], index);
      const std::uint32_t coded = load_coded(code.data(), index);
      return formatted("  %08zx  %08x  %08x  ", position + index * word_bytes, instruction, coded) +
             describe_change(instruction, coded) + "\n";
    });
  }
}

}  // namespace

std::string explain_block(plugin::Input input, plugin::Input block) {
  Listing regions;
  Listing instructions;

  std::size_t position = 0;
  for (plugin::Input rest = block; !rest.empty();) {
    const Record record = Record::read(rest);
    position += record.data.size();

    if (!record.code.empty()) {
      const std::size_t into_page = (position / word_bytes + record.phase_words) % page_words * word_bytes;
      regions.add([&] { return formatted("  %08zx  %8zu  %4zu\n", position, record.code.size(), into_page); });
      list_instructions(input, position, record.code, instructions);
      position += record.code.size();
    }
  }

  return regions.text("Regions taken as code", "  Offset       Bytes  Bytes into a page\n") + "\n" +
         instructions.text("Instructions with a target", "  Offset    Before    After     What it holds now\n") +
         formatted("\n%zu bytes in, %zu out. The gain comes from the compressor that follows, as in arm64+xz.\n",
                   input.size(), block.size());
}

}  // namespace coffret::arm64

#include "rle/explanation.hpp"

#include "rle/decoder.hpp"
#include "rle/run_finder.hpp"

namespace coffret::rle {
namespace {

constexpr std::size_t max_shown_runs = 200;
constexpr std::size_t max_shown_sequences = 100;
constexpr std::size_t max_shown_literal_bytes = 16;
constexpr std::size_t line_columns = 80;

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string escaped(plugin::Input bytes) {
  constexpr std::string_view digits = "0123456789abcdef";

  std::string text;
  for (const std::uint8_t byte : bytes) {
    if (byte >= ' ' && byte <= '~' && byte != '\\' && byte != '"') {
      text += static_cast<char>(byte);
    } else {
      text += {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
    }
  }
  return text;
}

std::string quoted(plugin::Input bytes) {
  const plugin::Input shown = bytes.first(std::min(bytes.size(), max_shown_literal_bytes));
  return '"' + escaped(shown) + (shown.size() < bytes.size() ? "\"..." : "\"");
}

std::string heading(std::size_t count, const std::string& noun, std::size_t max_shown) {
  return counted(count, noun) + (count > max_shown ? ", of which the first " + std::to_string(max_shown) : "") + ":\n";
}

/// Every run, however short: the textbook's view of the input.
std::string list_runs(plugin::Input elements, std::size_t width_bytes) {
  std::string lines;
  std::string line;
  std::size_t run_count = 0;

  for (std::size_t start = 0, end = 0; start < elements.size(); start = end, ++run_count) {
    const Element value = load_element(&elements[start], width_bytes);
    while (end < elements.size() && load_element(&elements[end], width_bytes) == value) {
      end += width_bytes;
    }

    if (run_count < max_shown_runs) {
      const std::string pair = " (" + escaped(elements.subspan(start, width_bytes)) + "," +
                               std::to_string((end - start) / width_bytes) + ")";
      if (line.size() + pair.size() >= line_columns) {
        lines += " " + line + "\n";
        line.clear();
      }
      line += pair;
    }
  }
  return heading(run_count, "run", max_shown_runs) + lines + " " + line + "\n";
}

/// `elements` starts with what the sequence gives.
std::string describe_sequence(const Token& sequence, plugin::Input elements, std::size_t width_bytes) {
  const plugin::Input literals = elements.first(sequence.literal_count * width_bytes);
  std::string text = literals.empty() ? "" : counted(sequence.literal_count, "literal") + " " + quoted(literals);

  if (sequence.run_count > 0) {
    text += (literals.empty() ? "" : ", then ") + std::to_string(sequence.run_count) + " x " +
            quoted(elements.subspan(literals.size(), width_bytes)) +
            (sequence.source == last_literal_source ? "" : " from the palette");
  }
  return text;
}

std::string list_sequences(const BlockOutline& outline, plugin::Input elements) {
  const std::size_t width_bytes = outline.palette.width_bytes;
  const std::span<const Token> sequences{outline.sequences};

  std::string text = "Runs shorter than " + std::to_string(worthwhile_runs(width_bytes).min_elements) +
                     " would not pay for a token, and stay literals.\nThe encoder writes " +
                     heading(sequences.size(), "sequence", max_shown_sequences);
  for (const Token& sequence : sequences.first(std::min(sequences.size(), max_shown_sequences))) {
    text += "  " + describe_sequence(sequence, elements, width_bytes) + "\n";
    elements = elements.subspan((sequence.literal_count + sequence.run_count) * width_bytes);
  }
  return text;
}

}  // namespace

std::string tabulate_palette(const Palette& palette) {
  std::string values;
  for (const Element value : std::span{palette.values}.first(palette.size)) {
    const auto bytes = std::bit_cast<std::array<std::uint8_t, max_width_bytes>>(value);
    values += " " + quoted(plugin::Input{bytes}.first(palette.width_bytes));
  }
  return "Width    " + counted(palette.width_bytes, "byte") + "\nPalette " + (values.empty() ? " empty" : values) +
         "\n";
}

std::string explain_block(const Palette* shared_palette, plugin::Input input, plugin::Input block) {
  const BlockOutline outline = outline_block(shared_palette, block, input.size());
  const plugin::Input tail = input.last(input.size() % outline.palette.width_bytes);
  const plugin::Input elements = input.first(input.size() - tail.size());

  std::string text = tabulate_palette(outline.palette);
  if (shared_palette != nullptr) {
    text += block[0] == dictionary_marker ? "These are the dictionary's.\n"
                                          : "These are the block's own: the dictionary does not suit it.\n";
  }
  if (!elements.empty()) {
    text += "\n" + list_runs(elements, outline.palette.width_bytes) + "\n" + list_sequences(outline, elements);
  }
  if (!tail.empty()) {
    text += "The tail " + quoted(tail) + " is no whole element, and follows as it is.\n";
  }
  return text + "\n" + counted(input.size(), "byte") + " in, " + counted(block.size(), "byte") + " out.\n";
}

}  // namespace coffret::rle

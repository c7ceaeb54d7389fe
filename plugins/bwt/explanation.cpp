#include "bwt/explanation.hpp"

#include <algorithm>

#include "bwt/block.hpp"
#include "bwt/repeat_finder.hpp"
#include "bwt/runs.hpp"
#include "bwt/transform.hpp"

namespace coffret::bwt {
namespace {

/// So that a rotation fits a line.
constexpr std::size_t max_shown_bytes = 60;

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string right_aligned(const std::string& text, std::size_t columns) {
  return std::string(columns - std::min(columns, text.size()), ' ') + text;
}

std::string escaped(plugin::Input bytes) {
  constexpr std::string_view digits = "0123456789abcdef";

  std::string text;
  for (const std::uint8_t byte : bytes) {
    if (byte == '\n') {
      text += "\\n";
    } else if (byte >= ' ' && byte <= '~' && byte != '\\' && byte != '$') {
      text += static_cast<char>(byte);
    } else {
      text += {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
    }
  }
  return text;
}

std::string list_rotations(plugin::Input text) {
  std::vector<std::size_t> starts(text.size() + 1);
  std::iota(starts.begin(), starts.end(), 0);
  std::sort(starts.begin(), starts.end(), [text](std::size_t left, std::size_t right) {
    return std::lexicographical_compare(text.begin() + left, text.end(), text.begin() + right, text.end());
  });

  std::string lines =
      "1. Add an end mark, $, which sorts before every byte, and sort the rotations.\n\n  row  rotation\n";
  for (std::size_t row = 0; row < starts.size(); ++row) {
    lines += right_aligned(std::to_string(row), 5) + "  " + escaped(text.subspan(starts[row])) + "$" +
             escaped(text.first(starts[row])) + "\n";
  }
  return lines;
}

std::string show_column(const SortedText& sorted) {
  const plugin::Input column = sorted.last_column();
  const std::uint32_t mark_row = sorted.chains().first_rows.front();

  return "2. Keep the last column. Rows that start alike tend to end alike, so equal bytes meet.\n\n  " +
         escaped(column.first(mark_row)) + "$" + escaped(column.subspan(mark_row)) +
         "\n\n   The mark is left out, and its row, " + std::to_string(mark_row) +
         ", is stored. Sorting this column gives the first one,\n"
         "   and the two together say which byte follows which.\n";
}

/// Calls `visit(run, rank)`.
template <class Visit>
void for_each_run(plugin::Input column, const Visit& visit) {
  MoveToFront recent;

  while (!column.empty()) {
    const Run run = first_run(column);
    const std::uint32_t rank = recent.rank_of(run.byte);
    visit(run, rank);
    recent.promote(rank);
    column = column.subspan(run.length);
  }
}

std::string list_runs(plugin::Input column) {
  std::string lines =
      "3. Cut the column into runs. A run's rank is the place of its byte in a list of all bytes,\n"
      "   and the byte then moves to the front. So a byte that was seen lately has a small rank.\n\n"
      "    byte  rank  length\n";

  for_each_run(column, [&lines](const Run& run, std::uint32_t rank) {
    lines += right_aligned("'" + escaped({&run.byte, 1}) + "'", 8) + right_aligned(std::to_string(rank), 6) +
             right_aligned(std::to_string(run.length), 8) + "\n";
  });
  return lines;
}

std::string show_steps(plugin::Input text) {
  std::vector<std::uint8_t> copy{text.begin(), text.end()};
  const SortedText sorted{copy, alphabet_starting_with({})};

  return list_rotations(text) + "\n" + show_column(sorted) + "\n" + list_runs(sorted.last_column()) +
         "\n4. An arithmetic coder writes the ranks and lengths, and learns which are likely as it goes.\n";
}

/// How many runs have a rank, and how many a length, in each of five ranges.
std::string tabulate_runs(plugin::Input column) {
  constexpr std::array ranges{"up to 1", "2 to 3", "4 to 7", "8 to 15", "16 or more"};
  const auto range_of = [](std::uint32_t value) { return std::bit_width(std::min(value, 16U) / 2); };

  std::array<std::size_t, ranges.size()> ranks{};
  std::array<std::size_t, ranges.size()> lengths{};
  for_each_run(column, [&](const Run& run, std::uint32_t rank) {
    ++ranks.at(range_of(rank));
    ++lengths.at(range_of(run.length));
  });

  std::string lines = "The last column has " + counted(std::reduce(ranks.begin(), ranks.end()), "run") +
                      " of equal bytes:\n\n                   by rank   by length\n";
  for (std::size_t range = 0; range < ranges.size(); ++range) {
    lines += right_aligned(ranges.at(range), 14) + right_aligned(std::to_string(ranks.at(range)), 12) +
             right_aligned(std::to_string(lengths.at(range)), 12) + "\n";
  }
  return lines;
}

std::string summarize(plugin::Input input) {
  const std::vector<Repeat> repeats = find_repeats(input);
  std::vector<std::uint8_t> literals(count_literals(input, repeats));
  gather_literals(input, repeats, literals);
  const SortedText sorted{literals, alphabet_starting_with({})};

  return "Copied from earlier in the input: " + counted(input.size() - literals.size(), "byte") + ", in " +
         counted(repeats.size(), "long repeat") + ".\nSorted: " + counted(literals.size(), "byte") + ".\n" +
         tabulate_runs(sorted.last_column()) + "\nAn input of up to " + counted(max_shown_bytes, "byte") +
         " is shown step by step.\n";
}

}  // namespace

std::string explain(plugin::Input input, Model model) {
  if (input.empty()) {
    return "The input is empty, so there is nothing to sort.\n";
  }

  const std::string steps = input.size() <= max_shown_bytes ? show_steps(input) : summarize(input);

  std::vector<std::uint8_t> block(block_bound(input.size()));
  const std::size_t block_bytes = encode_block(input, model, block);
  return steps + "\n" + counted(input.size(), "byte") + " in, " + counted(block_bytes, "byte") + " out." +
         (block_bytes == block.size() ? " Coding would save nothing, so the bytes are stored as they are.\n" : "\n");
}

}  // namespace coffret::bwt

#include "bwt/block.hpp"

#include <algorithm>

#include "bwt/noise.hpp"
#include "bwt/repeat_coder.hpp"
#include "bwt/transform.hpp"

namespace coffret::bwt {
namespace {

/// How the literals are kept.
enum class Method : std::uint8_t { stored = 0, fast = 1, strong = 2 };

void append_varint(std::size_t number, std::vector<std::uint8_t>& bytes) {
  for (; number >= 0x80; number >>= 7) {
    bytes.push_back(static_cast<std::uint8_t>(number | 0x80));
  }
  bytes.push_back(static_cast<std::uint8_t>(number));
}

plugin::Input take_bytes(plugin::Input& input, std::size_t size_bytes) {
  if (input.size() < size_bytes) {
    plugin::fail_corrupt("the block ends too soon");
  }
  return std::exchange(input, input.subspan(size_bytes)).first(size_bytes);
}

std::size_t take_varint(plugin::Input& input, std::size_t minimum, std::size_t maximum, const std::string& name) {
  std::uint64_t number = 0;

  for (unsigned shift = 0; shift < 35; shift += 7) {
    const std::uint64_t byte = take_bytes(input, 1).front();
    number |= (byte & 0x7f) << shift;
    if (byte == 0 && shift > 0) {
      plugin::fail_corrupt(name + " is not in its shortest form");
    }
    if (byte < 0x80) {
      if (number < minimum || number > maximum) {
        plugin::fail_corrupt(name + " is out of range");
      }
      return number;
    }
  }
  plugin::fail_corrupt(name + " has more than five bytes");
}

void append_alphabet(const Alphabet& alphabet, std::vector<std::uint8_t>& bytes) {
  const plugin::Input start = defining_start(alphabet);
  bytes.push_back(static_cast<std::uint8_t>(start.size()));
  bytes.insert(bytes.end(), start.begin(), start.end());
}

Alphabet take_alphabet(plugin::Input& input) {
  const std::size_t count = take_bytes(input, 1).front();
  return alphabet_starting_with(take_bytes(input, count));
}

void append_chains(const Chains& chains, std::vector<std::uint8_t>& bytes) {
  append_varint(chains.length_bytes, bytes);
  for (const std::uint32_t row : chains.first_rows) {
    append_varint(row, bytes);
  }
}

Chains take_chains(plugin::Input& input, std::size_t text_bytes) {
  const std::size_t min_length_bytes = std::max<std::size_t>((text_bytes + max_chain_count - 1) / max_chain_count, 1);
  Chains chains{.length_bytes = take_varint(input, min_length_bytes, text_bytes, "the length of the chains")};

  for (std::size_t start = 0; start < text_bytes; start += chains.length_bytes) {
    chains.first_rows.push_back(static_cast<std::uint32_t>(take_varint(input, 1, text_bytes, "a chain's first row")));
  }
  return chains;
}

std::size_t write_header(Method method, std::size_t repeated_bytes, plugin::Output output) {
  std::vector<std::uint8_t> header{static_cast<std::uint8_t>(method)};
  append_varint(repeated_bytes, header);
  std::copy(header.begin(), header.end(), output.begin());
  return header.size();
}

/// Writes the header and the literals as they are. A repeat is longer than any header, so the two fit the bound.
std::size_t write_stored(plugin::Input input, std::span<const Repeat> repeats, plugin::Output output) {
  const std::size_t literal_bytes = count_literals(input, repeats);
  const std::size_t header_bytes = write_header(Method::stored, input.size() - literal_bytes, output);

  gather_literals(input, repeats, output.subspan(header_bytes, literal_bytes));
  return header_bytes + literal_bytes;
}

/// The size written, or nothing if the output would be too small. It overwrites the literals.
std::optional<std::size_t> sort_and_encode(plugin::Output literals, Model model, plugin::Output output) {
  // Another order than by value can cost a thousandth of the size.
  const Alphabet alphabet = model == Model::fast ? alphabet_for_quick_sorting(literals) : alphabet_starting_with({});
  const SortedText sorted{literals, alphabet};
  if (is_nearly_noise(sorted.last_column())) {
    return std::nullopt;
  }

  std::vector<std::uint8_t> fields;
  append_alphabet(alphabet, fields);
  append_chains(sorted.chains(), fields);
  if (fields.size() > output.size()) {
    return std::nullopt;
  }
  std::copy(fields.begin(), fields.end(), output.begin());

  const auto run_bytes = encode_column(sorted.last_column(), model, output.subspan(fields.size()));
  return run_bytes ? std::optional{fields.size() + *run_bytes} : std::nullopt;
}

/// Writes the header and the sorted literals. Returns nothing unless that is shorter than storing them.
std::optional<std::size_t> write_sorted(plugin::Input input, std::span<const Repeat> repeats, Model model,
                                        plugin::Output output) {
  const std::size_t literal_bytes = count_literals(input, repeats);
  const LargeArray<std::uint8_t> literals{literal_bytes};
  gather_literals(input, repeats, literals.span());
  if (is_noise(literals.span())) {
    return std::nullopt;
  }

  const Method method = model == Model::fast ? Method::fast : Method::strong;
  const std::size_t header_bytes = write_header(method, input.size() - literal_bytes, output);
  const auto sorted_bytes = sort_and_encode(literals.span(), model, output.subspan(header_bytes, literal_bytes - 1));
  return sorted_bytes ? std::optional{header_bytes + *sorted_bytes} : std::nullopt;
}

}  // namespace

std::size_t block_bound(std::size_t input_bytes) {
  return input_bytes + 2;
}

std::size_t encode_block(plugin::Input input, Model model, plugin::Output output) {
  output = output.first(block_bound(input.size()));

  const std::vector<Repeat> repeats = find_repeats(input);
  const std::optional<std::size_t> sorted_bytes = write_sorted(input, repeats, model, output);
  const std::size_t size_bytes = sorted_bytes ? *sorted_bytes : write_stored(input, repeats, output);

  if (const std::optional<std::size_t> list_bytes = encode_repeats(repeats, output.subspan(size_bytes))) {
    return size_bytes + *list_bytes;
  }
  return write_stored(input, {}, output);
}

void decode_block(plugin::Input input, plugin::Output output) {
  const auto method = static_cast<Method>(take_bytes(input, 1).front());
  if (method > Method::strong) {
    plugin::fail_corrupt("the method is unknown");
  }

  const std::size_t repeated_bytes = take_varint(input, 0, output.size(), "the number of repeated bytes");
  const plugin::Output literals = output.subspan(repeated_bytes);

  if (method == Method::stored) {
    const plugin::Input stored = take_bytes(input, literals.size());
    std::copy(stored.begin(), stored.end(), literals.begin());
  } else {
    const Alphabet alphabet = take_alphabet(input);
    const Chains chains = take_chains(input, literals.size());
    input = decode_column(input, method == Method::fast ? Model::fast : Model::strong, literals);
    invert_transform(literals, alphabet, chains);
  }

  if (!expand_repeats(input, repeated_bytes, output).empty()) {
    plugin::fail_corrupt("bytes follow the end of the block");
  }
}

std::uint64_t block_working_bytes(plugin::Direction direction, std::uint64_t block_bytes) {
  // Each other step takes less than one of these two, and never runs at the same time as that one.
  constexpr std::uint64_t small_lists_bytes = std::uint64_t{64} << 10;
  const std::uint64_t shared_bytes = transform_working_bytes(block_bytes) + column_working_bytes() + small_lists_bytes;
  const std::uint64_t literal_bytes = block_bytes;

  return shared_bytes + (direction == plugin::Direction::encode ? literal_bytes + repeat_list_bytes(block_bytes) : 0);
}

}  // namespace coffret::bwt

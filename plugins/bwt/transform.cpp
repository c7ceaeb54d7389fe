#include "bwt/transform.hpp"

#include <divsufsort.h>

#include <algorithm>

namespace coffret::bwt {
namespace {

/// The rows that start with each byte, by its place in the alphabet. The column is sorted, so that describes it.
class FirstColumn {
 public:
  FirstColumn(plugin::Input last_column, const Alphabet& alphabet) {
    // Neighbours are mostly equal, and one counter for them all would make each increment wait for the one before.
    std::array<std::array<std::uint32_t, 256>, 8> counts{};
    for (std::size_t position = 0; position < last_column.size(); ++position) {
      ++counts[position % counts.size()][last_column[position]];
    }

    starts_[0] = 1;
    for (std::size_t place = 0; place < alphabet.size(); ++place) {
      starts_[place + 1] = starts_[place];
      for (const auto& part : counts) {
        starts_[place + 1] += part[alphabet[place]];
      }
    }

    const std::uint32_t end_row = std::exchange(starts_[256], UINT32_MAX);
    while ((end_row >> slice_shift_) >= slice_places_.size()) {
      ++slice_shift_;
    }

    std::uint8_t place = 0;
    for (std::uint32_t slice = 0; slice <= end_row >> slice_shift_; ++slice) {
      place = search_from(place, slice << slice_shift_);
      slice_places_[slice] = place;
    }
  }

  std::uint32_t first_row_of(std::size_t place) const { return starts_[place]; }
  std::uint8_t place_at(std::uint32_t row) const { return search_from(slice_places_[row >> slice_shift_], row); }

 private:
  std::uint8_t search_from(std::size_t place, std::uint32_t row) const {
    while (row >= starts_[place + 1]) {
      ++place;
    }
    return static_cast<std::uint8_t>(place);
  }

  std::array<std::uint32_t, 257> starts_{};

  /// The place at the start of each slice of rows. Few slices hold a second one, so a search seldom takes a step.
  std::array<std::uint8_t, 8192> slice_places_{};
  unsigned slice_shift_ = 0;
};

/// Gives each row the row of the rotation that starts one byte later. Row 0, where the text ends, leads to one more row
/// that leads to itself, so a walk that passes the end can never arrive anywhere.
void link_rows(plugin::Input column, const Alphabet& alphabet, const FirstColumn& first_column,
               std::uint32_t end_mark_row, std::uint32_t* next_rows) {
  std::array<std::uint32_t, 256> unlinked{};
  for (std::size_t place = 0; place < alphabet.size(); ++place) {
    unlinked[alphabet[place]] = first_column.first_row_of(place);
  }

  const auto last_row = static_cast<std::uint32_t>(column.size());
  for (std::uint32_t row = 0; row < end_mark_row; ++row) {
    next_rows[unlinked[column[row]]++] = row;
  }
  for (std::uint32_t row = end_mark_row + 1; row <= last_row; ++row) {
    next_rows[unlinked[column[row - 1]]++] = row;
  }

  next_rows[0] = last_row + 1;
  next_rows[last_row + 1] = last_row + 1;
}

/// An odd number of cache lines, so that the chains' places in the text fall in different sets of the cache. A short
/// text gets few chains: it fits the cache, and each chain costs four bytes.
std::size_t chain_length_for(std::size_t text_bytes) {
  constexpr std::size_t min_length_bytes = std::size_t{64} << 10;
  constexpr std::size_t line_bytes = 64;

  const std::size_t length_bytes = std::max(text_bytes / max_chain_count, min_length_bytes);
  return std::min(((length_bytes / line_bytes + 1) | 1) * line_bytes, text_bytes);
}

}  // namespace

SortedText::SortedText(plugin::Output text, const Alphabet& alphabet)
    : size_bytes_{text.size()}, memory_{text.size()}, chains_{.length_bytes = chain_length_for(text.size())} {
  const std::array<std::uint8_t, 256> places = places_in(alphabet);
  for (std::uint8_t& byte : text) {
    byte = places[byte];
  }

  std::uint32_t* const suffixes = memory_.data();
  if (divsufsort(text.data(), reinterpret_cast<saidx_t*>(suffixes), static_cast<saidx_t>(text.size())) != 0) {
    throw std::bad_alloc{};
  }

  const auto chain_bytes = static_cast<std::uint32_t>(chains_.length_bytes);
  chains_.first_rows.resize((text.size() + chain_bytes - 1) / chain_bytes);

  // The column overwrites the suffixes that have been read. Its first byte, of row 0, has to wait for that.
  constexpr std::size_t prefetch_rows = 48;
  auto* const column = reinterpret_cast<std::uint8_t*>(suffixes);
  std::size_t filled_bytes = 1;

  for (std::size_t index = 0; index < text.size(); ++index) {
    __builtin_prefetch(&text[suffixes[std::min(index + prefetch_rows, text.size() - 1)]]);

    const std::uint32_t start = suffixes[index];
    if (start % chain_bytes == 0) {
      chains_.first_rows[start / chain_bytes] = static_cast<std::uint32_t>(index + 1);
    }
    if (start != 0) {
      column[filled_bytes++] = alphabet[text[start - 1]];
    }
  }
  column[0] = alphabet[text.back()];
}

void invert_transform(plugin::Output column, const Alphabet& alphabet, const Chains& chains) {
  const FirstColumn first_column{column, alphabet};
  const LargeArray<std::uint32_t> links{column.size() + 2};
  link_rows(column, alphabet, first_column, chains.first_rows.front(), links.data());

  std::array<std::uint32_t, max_chain_count> rows{};
  std::copy(chains.first_rows.begin(), chains.first_rows.end(), rows.begin());

  const auto walk = [&, next_rows = links.data(), text = column.data(), chain_bytes = chains.length_bytes](
                        std::size_t chain_count, std::size_t first_step, std::size_t end_step) {
    for (std::size_t step = first_step; step < end_step; ++step) {
      for (std::size_t chain = 0; chain < chain_count; ++chain) {
        const std::uint32_t row = rows[chain];
        rows[chain] = next_rows[row];
        __builtin_prefetch(&next_rows[rows[chain]]);
        text[chain * chain_bytes + step] = alphabet[first_column.place_at(row)];
      }
    }
  };

  const std::size_t last_chain = chains.first_rows.size() - 1;
  const std::size_t last_chain_bytes = column.size() - last_chain * chains.length_bytes;
  walk(last_chain + 1, 0, last_chain_bytes);
  walk(last_chain, last_chain_bytes, chains.length_bytes);

  if (rows[last_chain] != 0 || !std::equal(chains.first_rows.begin() + 1, chains.first_rows.end(), rows.begin())) {
    plugin::fail_corrupt("the chains of the sorted text do not join");
  }
}

std::uint64_t transform_working_bytes(std::uint64_t text_bytes) {
  // libdivsufsort has a bucket for each byte and for each pair of bytes.
  constexpr std::uint64_t bucket_count = 256 + 256 * 256;
  return (text_bytes + 2 + bucket_count + max_chain_count) * sizeof(std::uint32_t);
}

}  // namespace coffret::bwt

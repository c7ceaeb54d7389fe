#include "delta/table_finder.hpp"

#include "delta/layout_choice.hpp"
#include "delta/stride.hpp"

#include <algorithm>
#include <optional>

namespace coffret::delta {
namespace {

constexpr std::size_t finest_window_bytes = 2048;
constexpr std::size_t max_stretch_windows = 128;

// Less than this is not looked at, and a shorter stretch among other content gains too little to be worth judging.
constexpr std::size_t min_probe_bytes = 512;
constexpr std::size_t min_stretch_bytes = 3584;

static_assert(finest_window_bytes >= min_layout_records * max_stride_bytes);
static_assert(min_probe_bytes >= min_layout_records * max_found_stride_bytes);

// The samples are this part of a stretch, so that a short one is quick to judge and a long one is judged well.
constexpr std::size_t layout_sample_divisor = 64;
constexpr std::size_t matching_sample_divisor = 16;

/// The size of the stretch at the start of the data. A single window that differs does not end it.
std::size_t measure_stretch(plugin::Input data, std::size_t stride_bytes, std::size_t window_bytes) {
  const std::size_t step_bytes = window_bytes / stride_bytes * stride_bytes;
  if (data.size() < 2 * step_bytes) {
    return data.size();
  }

  const Profile first{data, stride_bytes};
  std::size_t size_bytes = step_bytes;

  for (std::size_t probe_bytes = step_bytes; probe_bytes + step_bytes <= data.size(); probe_bytes += step_bytes) {
    if (first.resembles({data.subspan(probe_bytes), stride_bytes})) {
      size_bytes = probe_bytes + step_bytes;
    }

    if (probe_bytes > size_bytes || size_bytes >= max_stretch_windows * window_bytes) {
      return size_bytes;
    }
  }
  return data.size();
}

/// The stride of the records that the data seems to start with, if any.
std::optional<std::size_t> guess_stride(plugin::Input data) {
  const std::size_t stride_bytes = find_strides(data.first(min_probe_bytes), 2).shortest;
  return Profile{data, stride_bytes}.has_order() ? std::optional{stride_bytes} : std::nullopt;
}

/// The best layout for a stretch, if it promises at least 4% less than the bytes as they are.
std::optional<Layout> find_paying_layout(plugin::Input stretch) {
  const std::size_t layout_sample_bytes = stretch.size() / layout_sample_divisor;
  const Strides strides = find_strides(stretch, std::clamp<std::size_t>(stretch.size() / 4096, 4, 16));
  Layout layout = choose_layout(stretch, strides.shortest, layout_sample_bytes);

  if (strides.nearest != strides.shortest) {
    // Estimates compare only if their samples have as many records, and more columns fit better by chance alone.
    Layout longer = choose_layout(stretch, strides.nearest, layout_sample_bytes / strides.shortest * strides.nearest);
    if (longer.cost_per_kib * 100 < layout.cost_per_kib * 95) {
      layout = std::move(longer);
    }
  }

  const auto matching_sample_bytes = std::clamp<std::size_t>(stretch.size() / matching_sample_divisor, 2048, 16384);
  if (layout.cost_per_kib * 100 >= matching_cost_per_kib(stretch, matching_sample_bytes) * 96) {
    return std::nullopt;
  }
  return layout;
}

Table make_table(std::size_t offset_bytes, std::size_t size_bytes, Layout layout) {
  return {.offset_bytes = offset_bytes + layout.phase_bytes,
          .stride_bytes = layout.stride_bytes,
          .record_count = (size_bytes - layout.phase_bytes) / layout.stride_bytes,
          .fields = std::move(layout.fields)};
}

/// Longer columns compress better, so a table that goes on as the last one did is joined to it.
void append_table(std::vector<Table>& tables, Table table) {
  if (!tables.empty()) {
    Table& last = tables.back();
    const std::size_t gap_bytes = table.offset_bytes - last.end_bytes();

    if (table.fields == last.fields && gap_bytes % table.stride_bytes == 0 && gap_bytes <= table.stride_bytes) {
      last.record_count += gap_bytes / table.stride_bytes + table.record_count;
      return;
    }
  }
  tables.push_back(std::move(table));
}

std::vector<Table> search_for_tables(plugin::Input input, std::size_t window_bytes) {
  std::vector<Table> tables;

  for (std::size_t offset_bytes = 0; offset_bytes + min_probe_bytes <= input.size();) {
    const plugin::Input rest = input.subspan(offset_bytes);
    const std::optional<std::size_t> stride_bytes = guess_stride(rest);
    if (!stride_bytes) {
      offset_bytes += window_bytes;
      continue;
    }

    const std::size_t size_bytes = measure_stretch(rest, *stride_bytes, window_bytes);
    if (size_bytes >= std::min(min_stretch_bytes, input.size())) {
      if (std::optional<Layout> layout = find_paying_layout(rest.first(size_bytes))) {
        append_table(tables, make_table(offset_bytes, size_bytes, std::move(*layout)));
      }
    }
    offset_bytes += size_bytes;
  }
  return tables;
}

std::vector<Table> divide_into_tables(plugin::Input input, std::size_t stride_bytes, std::size_t window_bytes) {
  std::vector<Table> tables;

  for (std::size_t offset_bytes = 0; offset_bytes + min_layout_records * stride_bytes <= input.size();) {
    const plugin::Input rest = input.subspan(offset_bytes);
    const std::size_t size_bytes = measure_stretch(rest, stride_bytes, window_bytes);

    Layout layout = choose_layout(rest.first(size_bytes), stride_bytes, size_bytes / layout_sample_divisor);
    append_table(tables, make_table(offset_bytes, size_bytes, std::move(layout)));
    offset_bytes += size_bytes;
  }
  return tables;
}

}  // namespace

std::size_t header_bound(std::size_t input_bytes) {
  // One table of any layout always fits.
  return std::min<std::size_t>(65536, 2 * max_stride_bytes + input_bytes / 32);
}

std::vector<Table> find_tables(plugin::Input input, std::size_t stride_bytes) {
  // A window as large as the input gives one table at most, so this ends.
  for (std::size_t window_bytes = finest_window_bytes;; window_bytes *= 4) {
    std::vector<Table> tables = stride_bytes == 0 ? search_for_tables(input, window_bytes)
                                                  : divide_into_tables(input, stride_bytes, window_bytes);
    if (write_header(tables).size() <= header_bound(input.size())) {
      return tables;
    }
  }
}

}  // namespace coffret::delta

#include "delta/layout_choice.hpp"

#include "delta/columns.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace coffret::delta {
namespace {

constexpr std::size_t run_records = 64;
constexpr std::size_t max_runs = 16;

// The records before a run, which only fill the history.
constexpr std::size_t lead_records = max_order;

// The records after a run, into which a field reaches if it starts past the first record's end.
constexpr std::size_t spare_records = 2;

/// A few runs of records, spread evenly over the data.
class RecordSample {
 public:
  RecordSample(plugin::Input data, std::size_t stride_bytes, std::size_t sample_bytes)
      : data_{data},
        stride_bytes_{stride_bytes},
        usable_records_{data.size() / stride_bytes - lead_records - spare_records},
        run_records_{std::min(run_records, usable_records_)},
        run_count_{std::clamp<std::size_t>(sample_bytes / stride_bytes / run_records_, 1, max_runs)},
        columns_(max_field_bytes * record_count()) {}

  std::size_t record_count() const { return run_count_ * run_records_; }

  /// The cost of the columns from `first_column` up, for a field at that offset in the record.
  Cost measure(const Field& field, std::size_t offset_bytes, std::size_t first_column = 0) {
    for (std::size_t run = 0; run < run_count_; ++run) {
      const std::size_t first_record = (usable_records_ - run_records_) * (2 * run + 1) / (2 * run_count_);
      const std::uint8_t* lead = data_.data() + first_record * stride_bytes_ + offset_bytes;
      const Strided<std::uint8_t> columns{columns_.data() + run * run_records_, record_count()};

      History history;
      split_field(field, lead_records, {lead, stride_bytes_}, columns, history);
      split_field(field, run_records_, {lead + lead_records * stride_bytes_, stride_bytes_}, columns, history);
    }

    Cost cost = 0;
    for (std::size_t column = first_column; column < field.width_bytes; ++column) {
      cost += entropy_cost({columns_.data() + column * record_count(), record_count()});
    }
    return cost;
  }

 private:
  plugin::Input data_;
  std::size_t stride_bytes_;
  std::size_t usable_records_;
  std::size_t run_records_;
  std::size_t run_count_;
  std::vector<std::uint8_t> columns_;
};

/// What one column costs, by the order.
struct ColumnCosts {
  using ByOrder = std::array<Cost, max_order + 1>;

  ByOrder lowest{};         ///< As a field's least significant byte.
  ByOrder little_endian{};  ///< With carries from the column before it.
  ByOrder big_endian{};     ///< With carries from the column after it.
};

ColumnCosts measure_column(RecordSample& sample, std::size_t column, std::size_t stride_bytes) {
  const Cost as_it_is = sample.measure({}, column);
  ColumnCosts costs;
  costs.lowest.fill(as_it_is);
  costs.little_endian.fill(as_it_is);
  costs.big_endian.fill(as_it_is);

  const bool is_constant = as_it_is <= 2 * one_bit;
  for (unsigned order = 1; order <= max_order && !is_constant; ++order) {
    costs.lowest[order] = sample.measure({.order = order}, column);

    if (stride_bytes > 1) {
      const std::size_t column_before = (column + stride_bytes - 1) % stride_bytes;
      costs.little_endian[order] = sample.measure({.width_bytes = 2, .order = order}, column_before, 1);
      costs.big_endian[order] = sample.measure({.width_bytes = 2, .order = order, .is_big_endian = true}, column, 1);
    }
  }
  return costs;
}

/// The cheapest way to cover the columns before some point.
struct Step {
  Cost cost = std::numeric_limits<Cost>::max();
  Field last_field;
};

/// Offers every field that starts at the first column to the step at which it ends.
void try_fields(std::span<const ColumnCosts> columns, std::span<Step> steps, Cost margin) {
  const auto offer = [&](const Field& field, Cost cost) {
    // The simpler treatment wins a near tie, so that chance does not decide, and like tables are treated alike.
    cost += steps[0].cost + margin * (1 + field.order + (field.is_big_endian ? 1 : 0));
    if (Step& step = steps[field.width_bytes]; cost < step.cost) {
      step = {cost, field};
    }
  };

  // A number's upper bytes are quieter than its lower ones, so a noisier byte is likely to start the next field.
  const auto upper_cost = [margin](Cost upper, Cost lower) {
    return upper + (upper > lower + 8 * margin ? 4 * margin : 0);
  };

  for (unsigned order = 0; order <= max_order; ++order) {
    Cost little_endian = columns[0].lowest[order];
    Cost big_endian_upper = 0;
    offer({.order = order}, little_endian);

    for (std::size_t width = 2; width <= std::min(max_field_bytes, columns.size()); ++width) {
      const ColumnCosts& before = columns[width - 2];
      const ColumnCosts& last = columns[width - 1];
      little_endian += upper_cost(last.little_endian[order], before.little_endian[order]);
      big_endian_upper += upper_cost(before.big_endian[order], last.big_endian[order]);

      offer({.width_bytes = width, .order = order}, little_endian);
      offer({.width_bytes = width, .order = order, .is_big_endian = true}, big_endian_upper + last.lowest[order]);
    }
  }
}

std::vector<Step> find_steps(std::span<const ColumnCosts> columns, Cost margin) {
  std::vector<Step> steps(columns.size() + 1);
  steps.front().cost = 0;

  for (std::size_t column = 0; column < columns.size(); ++column) {
    try_fields(columns.subspan(column), std::span{steps}.subspan(column), margin);
  }
  return steps;
}

/// Records may start at any column, and some field starts within the first `max_field_bytes` of them.
Layout divide_into_fields(std::vector<ColumnCosts> columns, Cost margin) {
  Layout layout;
  layout.stride_bytes = columns.size();
  std::vector<Step> best;

  for (std::size_t phase = 0; phase < std::min(max_field_bytes, columns.size()); ++phase) {
    std::vector<Step> steps = find_steps(columns, margin);
    if (best.empty() || steps.back().cost < best.back().cost) {
      best = std::move(steps);
      layout.phase_bytes = phase;
    }
    std::rotate(columns.begin(), columns.begin() + 1, columns.end());
  }

  for (std::size_t end = columns.size(); end > 0; end -= best[end].last_field.width_bytes) {
    layout.fields.push_back(best[end].last_field);
  }
  std::ranges::reverse(layout.fields);
  return layout;
}

/// Makes a field relative where channels move together, as the colours of a pixel do. Returns the cost of all fields.
Cost relate_fields(RecordSample& sample, Layout& layout, Cost margin) {
  Cost total = 0;
  std::size_t offset_bytes = layout.phase_bytes;
  std::size_t width_before = 0;

  for (Field& field : layout.fields) {
    Cost cost = sample.measure(field, offset_bytes);

    if (field.width_bytes == width_before) {
      Field relative = field;
      relative.is_relative = true;
      relative.order = std::max(field.order, 1U);

      if (const Cost relative_cost = sample.measure(relative, offset_bytes); relative_cost + 2 * margin < cost) {
        field = relative;
        cost = relative_cost;
      }
    }

    total += cost;
    offset_bytes += field.width_bytes;
    width_before = field.width_bytes;
  }
  return total;
}

}  // namespace

Layout choose_layout(plugin::Input data, std::size_t stride_bytes, std::size_t sample_bytes) {
  RecordSample sample{data, stride_bytes, sample_bytes};
  const Cost margin = sample.record_count() * one_bit / 8;

  std::vector<ColumnCosts> columns;
  for (std::size_t column = 0; column < stride_bytes; ++column) {
    columns.push_back(measure_column(sample, column, stride_bytes));
  }

  Layout layout = divide_into_fields(std::move(columns), margin);
  layout.cost_per_kib = relate_fields(sample, layout, margin) * 1024 / (sample.record_count() * stride_bytes);
  return layout;
}

}  // namespace coffret::delta

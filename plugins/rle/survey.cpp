#include "rle/survey.hpp"

#include "rle/run_finder.hpp"

namespace coffret::rle {
namespace {

/// Calls `visit` with the value and the size in bytes of each run that the encoder would code.
template <class Visit>
void for_each_sampled_run(const Kernels& kernels, std::span<const plugin::Input> samples, std::size_t width_bytes,
                          Visit visit) {
  for (const plugin::Input sample : samples) {
    const plugin::Input block = sample.first(std::min<std::size_t>(sample.size(), COFFRET_PLUGIN_MAX_BLOCK_BYTES));
    for_each_run(kernels, block, worthwhile_runs(width_bytes),
                 [&](Run run) { visit(load_element(&block[run.offset_bytes], width_bytes), run.size_bytes); });
  }
}

}  // namespace

Survey::Survey(const plugin::Settings& settings)
    : kernels_{kernels_for(settings.cpu_level())},
      demanded_width_{settings.option(0) == 0 ? any_width : std::size_t{1} << (settings.option(0) - 1)} {}

Palette Survey::best_palette(std::span<const plugin::Input> samples) {
  Palette best{.width_bytes = demanded_width_ == any_width ? 1 : demanded_width_};

  if (demanded_width_ == any_width) {
    std::size_t most_saved_bytes = 0;
    for (std::size_t width_bytes = 1; width_bytes <= max_width_bytes; width_bytes *= 2) {
      if (const std::size_t saved = saved_bytes({.width_bytes = width_bytes}, samples); saved > most_saved_bytes) {
        most_saved_bytes = saved;
        best.width_bytes = width_bytes;
      }
    }
  }

  add_commonest_values(best, samples);
  return best;
}

bool Survey::favours(const Palette& shared, const Palette& own, std::span<const plugin::Input> samples) const {
  return allows(shared.width_bytes) &&
         saved_bytes(shared, samples) + own.size * own.width_bytes >= saved_bytes(own, samples);
}

std::size_t Survey::saved_bytes(const Palette& palette, std::span<const plugin::Input> samples) const {
  std::size_t saved = 0;
  for_each_sampled_run(kernels_, samples, palette.width_bytes, [&](Element value, std::size_t run_bytes) {
    const bool needs_literal = palette.source_for(value) == last_literal_source;
    saved += run_bytes - token_bytes - (needs_literal ? palette.width_bytes : 0);
  });
  return saved;
}

void Survey::add_commonest_values(Palette& palette, std::span<const plugin::Input> samples) {
  run_values_.clear();
  for_each_sampled_run(kernels_, samples, palette.width_bytes,
                       [this](Element value, std::size_t /*run_bytes*/) { run_values_.push_back(value); });
  std::sort(run_values_.begin(), run_values_.end());

  while (palette.size < max_palette_size) {
    std::span<const Element> commonest;
    for (auto group = run_values_.begin(); group != run_values_.end();) {
      const auto group_end = std::upper_bound(group, run_values_.end(), *group);
      if (group_end - group > std::ssize(commonest) && palette.source_for(*group) == last_literal_source) {
        commonest = {group, group_end};
      }
      group = group_end;
    }

    // A value costs as much in the palette as it saves in one run.
    if (commonest.size() < 2) {
      return;
    }
    palette.values[palette.size++] = commonest.front();
  }
}

}  // namespace coffret::rle

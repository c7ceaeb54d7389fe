#include "rle/encoder.hpp"

#include "rle/run_finder.hpp"

namespace coffret::rle {
namespace {

/// Short spans are copied with this one size, which needs neither a call nor a branch on the length.
constexpr std::size_t blind_copy_bytes = 64;

std::uint8_t* write_extension(std::size_t count, std::uint8_t* output) {
  if (count < extended_count) {
    return output;
  }

  for (count -= extended_count; count >= 0x80; count >>= 7) {
    *output++ = static_cast<std::uint8_t>(count | 0x80);
  }
  *output++ = static_cast<std::uint8_t>(count);
  return output;
}

/// `counts` may exceed what a token holds. The literals are the first elements of `rest`.
[[gnu::always_inline]] inline std::uint8_t* write_sequence(Token counts, plugin::Input rest, int width_shift,
                                                           std::uint8_t* output) {
  Token{std::min(counts.literal_count, extended_count), std::min(counts.run_count, extended_count), counts.source}
      .write(output);
  output = write_extension(counts.literal_count, output + token_bytes);
  output = write_extension(counts.run_count, output);

  const std::size_t literal_bytes = counts.literal_count << width_shift;
  if (literal_bytes <= blind_copy_bytes && rest.size() >= blind_copy_bytes) {
    std::memcpy(output, rest.data(), blind_copy_bytes);
  } else {
    std::memcpy(output, rest.data(), literal_bytes);
  }
  return output + literal_bytes;
}

/// Writes all that follows the palette, and returns its end. The palette is a copy that the output cannot alias.
std::uint8_t* write_body(const Kernels& kernels, Palette palette, plugin::Input input, std::uint8_t* output) {
  const int width_shift = std::countr_zero(palette.width_bytes);
  std::size_t coded_bytes = 0;

  for_each_run(kernels, input, worthwhile_runs(palette.width_bytes), [&](Run run) {
    const std::size_t source = palette.source_for(load_element(&input[run.offset_bytes], palette.width_bytes));
    const std::size_t value_literals = source == last_literal_source ? 1 : 0;
    const Token counts{((run.offset_bytes - coded_bytes) >> width_shift) + value_literals,
                       (run.size_bytes >> width_shift) - value_literals, source};

    output = write_sequence(counts, input.subspan(coded_bytes), width_shift, output);
    coded_bytes = run.offset_bytes + run.size_bytes;
  });

  const plugin::Input rest = input.subspan(coded_bytes);
  if (const std::size_t literal_count = rest.size() >> width_shift; literal_count > 0) {
    output = write_sequence({literal_count, 0, last_literal_source}, rest, width_shift, output);
  }

  const plugin::Input tail = rest.last(rest.size() % palette.width_bytes);
  return std::copy(tail.begin(), tail.end(), output);
}

}  // namespace

Encoder::Encoder(const plugin::Settings& settings, const Palette* shared_palette)
    : kernels_{kernels_for(settings.cpu_level())}, shared_palette_{shared_palette}, survey_{settings} {}

std::size_t Encoder::bound(std::size_t input_bytes) {
  // A run pays for its token and its own extension. That leaves the last token, and the extensions of literal counts,
  // which take at most one byte for every extended_count literals.
  return Palette::max_serialized_bytes + input_bytes + input_bytes / extended_count + token_bytes + blind_copy_bytes;
}

std::size_t Encoder::encode(plugin::Input input, plugin::Output output) {
  const std::span<const plugin::Input> samples = sample(input);
  const Palette own = survey_.best_palette(samples);

  if (shared_palette_ != nullptr && survey_.favours(*shared_palette_, own, samples)) {
    output[0] = dictionary_marker;
    return write_body(kernels_, *shared_palette_, input, output.data() + 1) - output.data();
  }

  own.write(output.data());
  return write_body(kernels_, own, input, output.data() + own.serialized_bytes()) - output.data();
}

/// All of a small block, and under 1% of a usual one.
std::span<const plugin::Input> Encoder::sample(plugin::Input input) {
  constexpr std::size_t window_bytes = 512;
  constexpr std::size_t bytes_per_window = std::size_t{32} * 1024;
  const std::size_t window_count = std::clamp<std::size_t>(input.size() / bytes_per_window, 8, 48);

  windows_.clear();
  if (input.size() <= window_count * window_bytes) {
    windows_.push_back(input);
    return windows_;
  }

  // Windows start where an element of every width does.
  const std::size_t stride_bytes =
      (input.size() - window_bytes) / (window_count - 1) / max_width_bytes * max_width_bytes;
  for (std::size_t window = 0; window < window_count; ++window) {
    windows_.push_back(input.subspan(window * stride_bytes, window_bytes));
  }
  return windows_;
}

}  // namespace coffret::rle

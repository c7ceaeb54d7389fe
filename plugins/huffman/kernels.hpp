// The inner loops, once for each CPU level. This header defines no function, so that any level may include it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace coffret::huffman {

/// A kernel may round `count` up to a multiple of this. The surplus items can hold anything.
inline constexpr std::size_t step_items = 64;

/// A kernel may touch this much after the end of any of its arrays, unless its comment says less.
inline constexpr std::size_t overrun_bytes = 80;

/// The widest code that `pack` and `unpack` take: 64 symbols are one AVX-512 table.
inline constexpr unsigned max_packed_bits = 6;

/// Bit i of a bit array is bit i % 8 of its byte i / 8.
struct Kernels {
  /// Copies `count` bits that start `skip_bits` (0 to 8) into `source`, clears the rest of the last byte, and returns
  /// how many are set. `target` may be `source`.
  std::size_t (*copy_bits)(const std::uint8_t* source, unsigned skip_bits, std::size_t count, std::uint8_t* target);

  /// Replaces each byte by its entry in a table of 256. Reads whole steps and no more. `target` may be `source`.
  void (*translate)(const std::uint8_t* source, std::size_t count, const std::uint8_t* table, std::uint8_t* target);

  /// Moves the ranks from `pivot` (at least 1) upwards to `ones`, closes up the others in place, and sets a bit of
  /// `bitmap` for each that moved. Returns their number. A step of zeros must follow the ranks.
  std::size_t (*split)(std::uint8_t* ranks, std::size_t count, std::uint8_t pivot, std::uint8_t* ones,
                       std::uint8_t* bitmap);

  /// Takes the next byte of `zeros` or of `ones` for each bit of `bitmap`. Writes whole steps and no more.
  void (*merge)(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* zeros, const std::uint8_t* ones,
                std::uint8_t* target);

  /// Writes each rank, less `first_rank`, in `width_bits` (1 to max_packed_bits).
  void (*pack)(const std::uint8_t* ranks, std::size_t count, std::uint8_t first_rank, unsigned width_bits,
               std::uint8_t* codes);

  /// Looks up each code of `width_bits` (1 to max_packed_bits) in `symbols`. Writes whole steps and no more.
  void (*unpack)(const std::uint8_t* codes, std::size_t count, unsigned width_bits, const std::uint8_t* symbols,
                 std::uint8_t* target);
};

extern const Kernels portable_kernels;

#ifdef COFFRET_X86_KERNELS
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;
#endif

/// The best kernels for a COFFRET_CPU_ level.
const Kernels& kernels_for(std::uint32_t cpu_level);

}  // namespace coffret::huffman

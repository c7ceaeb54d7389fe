// The sizes and counts that a reader accepts, and so a writer keeps to (container.md, "Limits").
#pragma once

#include <cstdint>
#include <string_view>

namespace coffret::format {

inline constexpr std::uint64_t kibibyte = 1024;
inline constexpr std::uint64_t mebibyte = 1024 * kibibyte;

inline constexpr std::uint64_t max_coding_overhead_bytes = 64 * kibibyte;

inline constexpr std::uint64_t max_block_bytes = 256 * mebibyte;
inline constexpr std::uint64_t max_stored_bytes = max_block_bytes + max_coding_overhead_bytes;
inline constexpr std::uint64_t max_step_bytes = 320 * mebibyte;  ///< between two codecs, since a filter may add bytes
inline constexpr std::uint64_t max_stretch_bytes = 320 * mebibyte;

// The same without the feature `large_blocks`, and in a framed stream.
inline constexpr std::uint64_t max_small_block_bytes = 64 * mebibyte;
inline constexpr std::uint64_t max_small_stored_bytes = max_small_block_bytes + max_coding_overhead_bytes;
inline constexpr std::uint64_t max_small_step_bytes = max_small_stored_bytes;
inline constexpr std::uint64_t max_small_stretch_bytes = 128 * mebibyte;

inline constexpr std::uint64_t max_stretch_blocks = 65536;
inline constexpr std::uint64_t max_chain_steps = 4;
inline constexpr std::uint64_t max_codecs = 256;
inline constexpr std::uint64_t max_dictionaries = 16;
inline constexpr std::uint64_t max_dictionary_bytes = 4 * mebibyte;

inline constexpr std::uint64_t max_segment_bytes = 16 * mebibyte;
inline constexpr std::uint64_t max_segment_pieces = 16384;
inline constexpr std::uint64_t max_segment_extents = 262144;
inline constexpr std::uint64_t max_segment_attributes = 262144;

inline constexpr std::uint64_t max_path_bytes = 65535;
inline constexpr std::uint64_t max_path_depth = 16384;
inline constexpr std::uint64_t max_name_bytes = 255;  ///< of a user, a group or an extended attribute
inline constexpr std::uint64_t max_entry_attribute_bytes = 4 * mebibyte;
inline constexpr std::uint64_t max_file_bytes = (std::uint64_t{1} << 63) - 1;

inline constexpr std::uint64_t max_index_bytes = 64 * mebibyte;
inline constexpr std::uint64_t max_index_records = 1048576;  ///< of segments, and of block maps
inline constexpr std::uint64_t max_map_blocks = 4096;

inline constexpr std::uint64_t max_key_passes = 32;
inline constexpr std::uint64_t max_key_memory_bytes = 1024 * mebibyte;

inline constexpr std::uint32_t min_recovery_permyriad = 100;
inline constexpr std::uint32_t max_recovery_permyriad = 10000;
inline constexpr std::uint64_t max_recovery_group_bytes = 72 * mebibyte;  ///< of data, and of parity

/// Throws ErrorCode::limit_exceeded, naming `what`, if `value` is above `limit`.
void check_limit(std::uint64_t value, std::uint64_t limit, std::string_view what);

}  // namespace coffret::format

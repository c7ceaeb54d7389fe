// Memory that comes straight from the system and goes straight back, for buffers that would fragment the heap.
#pragma once

#include <cstddef>
#include <cstdint>

namespace coffret::os {

/// When the system supplies the pages. All at once is cheaper, if all will be used.
enum class Paging { on_first_use, at_once };

/// Throws std::bad_alloc if there is no room.
void* map_pages(std::size_t size_bytes, Paging paging);
void unmap_pages(void* start, std::size_t size_bytes) noexcept;

/// Only advice, which a system may ignore.
void prefer_huge_pages(void* start, std::size_t size_bytes);

/// Writes zeros that the compiler cannot optimise away.
void wipe_memory(void* start, std::size_t size_bytes) noexcept;

/// The machine's memory, or the limit of this process's control group if that is less. It is read once.
std::uint64_t usable_memory_bytes();

}  // namespace coffret::os

// Owning C handles, and an archive in memory behind the C callbacks.
#pragma once

#include <coffret/coffret.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#define ASSERT_OK(call) ASSERT_EQ(call, COFFRET_OK) << coffret_last_error()
#define EXPECT_OK(call) EXPECT_EQ(call, COFFRET_OK) << coffret_last_error()

namespace coffret::test {

template <class Handle, auto release>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { release(handle_); }

  operator Handle*() const { return handle_; }
  Handle* operator->() const { return handle_; }

  Handle** out() {
    release(handle_);
    handle_ = nullptr;
    return &handle_;
  }

 private:
  Handle* handle_ = nullptr;
};

using CBytes = Owned<const coffret_bytes, coffret_bytes_free>;
using CDictionary = Owned<coffret_dictionary, coffret_dictionary_free>;
using CEntry = Owned<const coffret_entry, coffret_entry_free>;
using CInfo = Owned<const coffret_info, coffret_info_free>;
using CReader = Owned<coffret_reader, coffret_reader_free>;
using CRepair = Owned<coffret_repair, coffret_repair_free>;
using CWriter = Owned<coffret_writer, coffret_writer_free>;

using Strings = std::vector<std::string>;

struct Memory {
  std::string bytes;
  std::size_t position = 0;
  bool is_finished = false;

  static Memory& of(void* state) { return *static_cast<Memory*>(state); }

  coffret_sink sink() {
    return {.struct_size = sizeof(coffret_sink),
            .state = this,
            .write = [](void* state, const uint8_t* data, size_t size) -> coffret_status {
              of(state).bytes.append(data, data + size);
              return COFFRET_OK;
            },
            .finish = [](void* state) -> coffret_status {
              of(state).is_finished = true;
              return COFFRET_OK;
            }};
  }

  /// Gives at most 100 bytes at a time.
  coffret_source source() {
    return {.struct_size = sizeof(coffret_source),
            .state = this,
            .read = [](void* state, uint8_t* buffer, size_t capacity, size_t* size) -> coffret_status {
              Memory& memory = of(state);
              *size =
                  memory.bytes.copy(reinterpret_cast<char*>(buffer), std::min<size_t>(capacity, 100), memory.position);
              memory.position += *size;
              return COFFRET_OK;
            }};
  }

  coffret_storage storage() {
    return {.struct_size = sizeof(coffret_storage), .state = this, .size = bytes.size(), .read_at = read_at};
  }

  static coffret_status read_at(void* state, uint64_t offset, uint8_t* buffer, size_t size) {
    of(state).bytes.copy(reinterpret_cast<char*>(buffer), size, offset);
    return COFFRET_OK;
  }
};

inline std::string text_of(const coffret_bytes* bytes) {
  return {bytes->data, bytes->data + bytes->size};
}

/// Holds "a", with this content, and "b/c", with "second".
inline Memory two_files(const std::string& content = "first", const coffret_writer_options* options = nullptr) {
  Memory archive;
  const coffret_sink sink = archive.sink();
  CWriter writer;
  EXPECT_OK(coffret_writer_create_sink(&sink, options, writer.out()));
  EXPECT_OK(coffret_writer_add_bytes(writer, "a", content.data(), content.size()));
  EXPECT_OK(coffret_writer_add_bytes(writer, "b/c", "second", 6));
  EXPECT_OK(coffret_writer_close(writer, nullptr));
  return archive;
}

inline coffret_status open(const Memory& archive, CReader& reader, const coffret_reader_options* options = nullptr) {
  return coffret_reader_open_memory(archive.bytes.data(), archive.bytes.size(), options, reader.out());
}

/// Or the message of the failure.
inline std::string content_of(const coffret_reader* reader, const char* path) {
  CBytes content;
  return coffret_reader_read(reader, path, 0, content.out()) == COFFRET_OK ? text_of(content) : coffret_last_error();
}

inline Strings paths_in(const coffret_reader* reader, const char* const* selection = nullptr,
                        const char* const* exclude = nullptr) {
  const coffret_list_options options{.struct_size = sizeof options, .paths = selection, .exclude = exclude};
  Owned<coffret_listing, coffret_listing_free> listing;
  EXPECT_OK(coffret_reader_list(reader, &options, listing.out()));

  Strings paths;
  const coffret_entry* entry = nullptr;
  while (coffret_listing_next(listing, &entry) == COFFRET_OK && entry != nullptr) {
    paths.emplace_back(entry->path);
  }
  return paths;
}

inline bool last_error_has(const char* words) {
  return std::strstr(coffret_last_error(), words) != nullptr;
}

}  // namespace coffret::test

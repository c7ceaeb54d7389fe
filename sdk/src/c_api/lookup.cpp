// The C functions that list entries, find one, and read its content.
#include <coffret/coffret.h>
#include <coffret/text.hpp>

#include "c_api/arguments.hpp"
#include "c_api/handles.hpp"
#include "c_api/replies.hpp"
#include "c_api/results.hpp"

struct coffret_listing {
  coffret::EntryRange entries;
  std::unique_ptr<coffret::c_api::OwnedEntry> current;
};

struct coffret_content {
  std::unique_ptr<coffret::Source> source;
};

namespace coffret::c_api {
namespace {

ByteSpan room_at(void* buffer, std::size_t capacity) {
  return capacity == 0 ? ByteSpan{} : ByteSpan{static_cast<std::uint8_t*>(required(buffer, "the buffer")), capacity};
}

}  // namespace
}  // namespace coffret::c_api

using namespace coffret;
using namespace coffret::c_api;

coffret_status coffret_reader_list(const coffret_reader* reader, const coffret_list_options* options,
                                   coffret_listing** listing) {
  return hand_over(listing, [&] {
    const coffret_list_options given = sized_copy(options, "coffret_list_options");
    return make_handle<coffret_listing>(
        reader_of(reader).entries(items_of<std::string>(given.paths), items_of<std::string>(given.exclude)));
  });
}

coffret_status coffret_listing_next(coffret_listing* listing, const coffret_entry** entry) {
  return guarded([&] {
    *required(entry, "the pointer for the entry") = nullptr;

    if (const Entry* next = required(listing, "the listing")->entries.next()) {
      listing->current = std::make_unique<OwnedEntry>(*next);
      *entry = listing->current.get();
    }
  });
}

void coffret_listing_free(coffret_listing* listing) {
  delete listing;
}

coffret_status coffret_reader_find(const coffret_reader* reader, const char* path, const coffret_entry** entry) {
  return hand_over(entry, [&] {
    std::optional<Entry> found = reader_of(reader).find(required(path, "the path"));
    if (!found) {
      throw Error{ErrorCode::not_found, printable(path) + ": not in the archive", {Remedy::check_path}};
    }
    return std::make_unique<OwnedEntry>(*std::move(found));
  });
}

coffret_status coffret_reader_read(const coffret_reader* reader, const char* path, uint64_t max_bytes,
                                   const coffret_bytes** content) {
  return hand_over(content, [&] {
    const Reader& archive = reader_of(reader);
    required(path, "the path");
    return std::make_unique<OwnedBytes>(max_bytes == 0 ? archive.read(path) : archive.read(path, max_bytes));
  });
}

coffret_status coffret_reader_read_range(const coffret_reader* reader, const coffret_entry* entry, uint64_t offset,
                                         void* buffer, size_t capacity, size_t* size) {
  return give_size(size, [&] { return reader_of(reader).read(entry_of(entry), offset, room_at(buffer, capacity)); });
}

coffret_status coffret_reader_open_content(const coffret_reader* reader, const coffret_entry* entry,
                                           coffret_content** content) {
  return hand_over(content, [&] { return make_handle<coffret_content>(reader_of(reader).open(entry_of(entry))); });
}

coffret_status coffret_content_read(coffret_content* content, void* buffer, size_t capacity, size_t* size) {
  return give_size(size, [&] {
    if (capacity == 0) {
      throw Error{ErrorCode::invalid_argument, "the buffer has no room, so a size of 0 would not mean the end"};
    }
    return required(content, "the content")->source->read(room_at(buffer, capacity));
  });
}

coffret_status coffret_content_skip_hole(coffret_content* content, uint64_t* size) {
  return give_size(size, [&] { return required(content, "the content")->source->skip_hole(); });
}

void coffret_content_free(coffret_content* content) {
  delete content;
}

// The structs that the library gives to C. Each is the base of a class that owns all that its pointers point to.
#pragma once

#include <coffret/coffret.h>
#include <coffret/archive_info.hpp>
#include <coffret/bytes.hpp>
#include <coffret/entry.hpp>

#include <deque>
#include <vector>

namespace coffret::c_api {

class OwnedBytes : public coffret_bytes {
 public:
  explicit OwnedBytes(Bytes bytes);
  OwnedBytes(const OwnedBytes&) = delete;
  OwnedBytes& operator=(const OwnedBytes&) = delete;

 private:
  Bytes bytes_;
};

class OwnedEntry : public coffret_entry {
 public:
  explicit OwnedEntry(Entry entry);
  OwnedEntry(const OwnedEntry&) = delete;
  OwnedEntry& operator=(const OwnedEntry&) = delete;

 private:
  Entry entry_;
  std::vector<coffret_attribute> attributes_;
};

/// The rows of a list, which C sees as an array of pointers.
template <class Row>
class OwnedRows {
 public:
  void add(Row row) {
    row.struct_size = sizeof row;
    pointers_.push_back(&rows_.emplace_back(row));
  }

  const Row* const* data() const { return pointers_.data(); }
  std::size_t size() const { return pointers_.size(); }

 private:
  std::deque<Row> rows_;  // which stay in place as more are added
  std::vector<const Row*> pointers_;
};

class OwnedInfo : public coffret_info {
 public:
  explicit OwnedInfo(ArchiveInfo info);
  OwnedInfo(const OwnedInfo&) = delete;
  OwnedInfo& operator=(const OwnedInfo&) = delete;

 private:
  ArchiveInfo info_;
  OwnedRows<coffret_version_info> versions_;
  OwnedRows<coffret_codec_info> codecs_;
  OwnedRows<coffret_chain_info> chains_;
  OwnedRows<coffret_choice_info> choices_;
};

/// The reverse of OwnedEntry, for a struct that the caller made, or copied.
Entry entry_of(const coffret_entry* pointer);

}  // namespace coffret::c_api

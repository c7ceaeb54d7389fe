// The structs that the library gives to C. Each is the base of a class that owns all that its pointers point to.
#pragma once

#include <coffret/coffret.h>
#include <coffret/archive_info.hpp>
#include <coffret/bytes.hpp>
#include <coffret/entry.hpp>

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

class OwnedInfo : public coffret_info {
 public:
  explicit OwnedInfo(ArchiveInfo info);
  OwnedInfo(const OwnedInfo&) = delete;
  OwnedInfo& operator=(const OwnedInfo&) = delete;

 private:
  ArchiveInfo info_;
  std::vector<coffret_version_info> versions_;
  std::vector<coffret_codec_info> codecs_;
  std::vector<coffret_chain_info> chains_;
};

/// The reverse of OwnedEntry, for a struct that the caller made, or copied.
Entry entry_of(const coffret_entry* pointer);

}  // namespace coffret::c_api

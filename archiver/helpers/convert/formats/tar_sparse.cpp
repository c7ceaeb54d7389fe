#include "formats/tar_sparse.hpp"

#include "files/foreign_format.hpp"
#include "formats/tar_header.hpp"

#include <algorithm>
#include <utility>

namespace coffret::cli {
namespace {

Error bad_sparse_map() {
  return damage("the map of this sparse file is not valid");
}

/// Pairs of 12-byte numbers, up to an empty one, and then a flag. Returns whether another block follows.
bool add_gnu_runs(std::string_view table, SparseMap& map) {
  constexpr std::size_t number_bytes = 12;
  for (std::size_t at = 0; at + 2 * number_bytes < table.size() && table[at + number_bytes] != '\0';
       at += 2 * number_bytes) {
    map.runs.push_back(tar_number(table.substr(at, number_bytes)));
    map.runs.push_back(tar_number(table.substr(at + number_bytes, number_bytes)));
  }
  return table.back() != '\0';
}

std::int64_t take_number_line(InputBuffer& input) {
  constexpr std::size_t max_digits = 20;
  const std::string_view ahead = view_as_text(input.peek(max_digits + 1)).substr(0, max_digits + 1);
  const std::size_t end = ahead.find('\n');
  if (end == std::string_view::npos) {
    throw bad_sparse_map();
  }

  const std::int64_t value = decimal_number(ahead.substr(0, end));
  input.consume(end + 1);
  return value;
}

class SparseStream final : public Source {
 public:
  SparseStream(Stream data, SparseMap map) : data_{std::move(data)}, map_{std::move(map)} {}

  std::size_t read(ByteSpan buffer) override {
    if (position_ != next_data() || run_ == map_.runs.size()) {
      return 0;
    }

    const std::size_t count = data_->read(buffer.first(std::min<std::uint64_t>(buffer.size(), run_end() - position_)));
    position_ += static_cast<std::int64_t>(count);
    return count;
  }

  std::uint64_t skip_hole() override {
    const std::int64_t hole_end = next_data();
    return hole_end - std::exchange(position_, hole_end);
  }

 private:
  std::int64_t run_end() const { return map_.runs[run_] + map_.runs[run_ + 1]; }

  /// Or the end of the file.
  std::int64_t next_data() {
    while (run_ < map_.runs.size() && (map_.runs[run_ + 1] == 0 || run_end() <= position_)) {
      run_ += 2;
    }
    return run_ < map_.runs.size() ? std::max(map_.runs[run_], position_) : map_.file_bytes;
  }

  Stream data_;
  SparseMap map_;
  std::size_t run_ = 0;
  std::int64_t position_ = 0;
};

}  // namespace

SparseMap read_gnu_sparse_map(std::string_view header_block, InputBuffer& input) {
  SparseMap map{tar_number(header_block.substr(483, 12))};
  bool has_more = add_gnu_runs(header_block.substr(386, 97), map);
  while (has_more) {
    has_more = add_gnu_runs(input.take(tar_block_bytes).substr(0, 505), map);
  }
  return map;
}

std::optional<SparseMap> read_pax_sparse_map(const PaxRecords& records, InputBuffer& input) {
  const std::int64_t version = records.number("GNU.sparse.major").value_or(0);
  if (version > 1) {
    throw missing_feature("it has a sparse file in a later format than GNU's 1.0");
  }

  const std::optional<std::int64_t> file_bytes =
      records.number(version == 1 ? "GNU.sparse.realsize" : "GNU.sparse.size");
  const std::string* const list = records.find("GNU.sparse.map");
  if (!file_bytes && list == nullptr && version == 0) {
    return std::nullopt;
  }

  SparseMap map{file_bytes.value_or(records.number("GNU.sparse.realsize").value_or(-1))};
  if (version == 1) {
    for (std::int64_t left = take_number_line(input); left > 0; --left) {
      map.runs.push_back(take_number_line(input));
      map.runs.push_back(take_number_line(input));
    }
    input.skip(-input.position() % tar_block_bytes);
    return map;
  }

  for (std::size_t at = 0; list != nullptr && at < list->size();) {
    const std::size_t end = std::min(list->find(',', at), list->size());
    map.runs.push_back(decimal_number(std::string_view{*list}.substr(at, end - at)));
    at = end + 1;
  }
  return map;
}

Stream with_holes(Stream data, std::uint64_t data_bytes, SparseMap map) {
  if (map.file_bytes < 0 || map.runs.size() % 2 != 0) {
    throw bad_sparse_map();
  }

  std::int64_t end = 0;
  std::uint64_t mapped_bytes = 0;
  for (std::size_t at = 0; at < map.runs.size(); at += 2) {
    const std::int64_t offset = map.runs[at];
    const std::int64_t size = map.runs[at + 1];
    if (size == 0) {
      continue;
    }
    if (offset < end || size < 0 || size > map.file_bytes - offset) {
      throw bad_sparse_map();
    }
    end = offset + size;
    mapped_bytes += size;
  }

  if (mapped_bytes != data_bytes) {
    throw bad_sparse_map();
  }
  return std::make_unique<SparseStream>(std::move(data), std::move(map));
}

}  // namespace coffret::cli

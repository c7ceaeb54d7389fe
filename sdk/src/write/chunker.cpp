#include "write/chunker.hpp"

#include "io/file_source.hpp"

#include <algorithm>

namespace coffret::write {

Chunker::Chunker(CutRule rule) : rule_{std::move(rule)}, buffer_{2 * rule_.max_bytes()} {}

void Chunker::start(Source& content) {
  content_ = &content;
  prepared_ = dynamic_cast<PreparedSource*>(&content);
  unread_ = {};
  is_at_end_of_data_ = false;
}

Chunker::Next Chunker::next(std::size_t room_bytes) {
  if (const std::optional<Chunk> chunk = take_prepared(room_bytes)) {
    return {chunk};
  }

  std::size_t cut = rule_.find_cut(unread_, room_bytes);
  if (cut == 0 && !is_at_end_of_data_) {
    read_more();
    cut = rule_.find_cut(unread_, room_bytes);
  }

  if (unread_.empty()) {
    is_at_end_of_data_ = false;
    return {.hole_bytes = content_->skip_hole()};
  }

  const ByteView bytes = unread_.first(cut > 0 ? cut : unread_.size());
  unread_ = unread_.subspan(bytes.size());
  return {Chunk::of(bytes)};
}

std::optional<Chunk> Chunker::take_prepared(std::size_t room_bytes) {
  const Prepared prepared = prepared_ != nullptr && unread_.empty() ? prepared_->peek() : Prepared{};
  owner_ = prepared.bytes.empty() ? nullptr : prepared.owner;
  if (prepared.bytes.empty()) {
    return std::nullopt;
  }

  const Chunk* guess = prepared.first_chunk();
  const bool is_right = guess != nullptr && guess->bytes.size() <= rule_.limit_bytes(room_bytes);
  const Chunk chunk = is_right ? *guess : rule_.first_chunk(prepared.bytes, room_bytes);

  prepared_->advance(chunk.bytes.size());
  return chunk;
}

void Chunker::read_more() {
  const ByteSpan buffer = buffer_.span();
  const std::size_t kept = unread_.size();
  std::copy(unread_.begin(), unread_.end(), buffer.begin());

  unread_ = buffer.first(kept + io::read_fully(*content_, buffer.subspan(kept)));
  is_at_end_of_data_ = unread_.size() < buffer.size();
}

}  // namespace coffret::write

#include "c_api/callbacks.hpp"

#include "c_api/arguments.hpp"
#include "c_api/status.hpp"

namespace coffret::c_api {

CallbackSource::CallbackSource(const coffret_source* table)
    : table_{sized_copy(required(table, "the source"), "coffret_source")} {
  required(table_.read, "the source's read");
}

std::size_t CallbackSource::read(ByteSpan buffer) {
  std::size_t size = 0;
  check_callback(table_.read(table_.state, buffer.data(), buffer.size(), &size), "read");

  if (size > buffer.size()) {
    check_callback(COFFRET_ERROR_INVALID_ARGUMENT, "read, which claimed more bytes than it had room for,");
  }
  return size;
}

std::uint64_t CallbackSource::skip_hole() {
  std::uint64_t size = 0;
  if (table_.skip_hole != nullptr) {
    check_callback(table_.skip_hole(table_.state, &size), "skip_hole");
  }
  return size;
}

CallbackStorage::CallbackStorage(const coffret_storage* table)
    : table_{sized_copy(required(table, "the storage"), "coffret_storage")} {
  required(table_.read_at, "the storage's read_at");
}

void CallbackStorage::read_at(std::uint64_t offset, ByteSpan buffer) const {
  const coffret_status status = table_.read_at(table_.state, offset, buffer.data(), buffer.size());

  // As an Error it is a bad sector, which a salvage or a repair reads around.
  if (status == COFFRET_ERROR_SYSTEM) {
    throw Error{ErrorCode::system, "the callback read_at cannot read at byte " + std::to_string(offset)};
  }
  check_callback(status, "read_at");
}

CallbackSink::CallbackSink(const coffret_sink* table)
    : table_{sized_copy(required(table, "the sink"), "coffret_sink")} {
  required(table_.write, "the sink's write");
}

void CallbackSink::write(ByteView bytes) {
  check_callback(table_.write(table_.state, bytes.data(), bytes.size()), "write");
}

void CallbackSink::finish() {
  if (table_.finish != nullptr) {
    check_callback(table_.finish(table_.state), "finish");
  }
}

void CallbackSink::sync() {
  if (table_.sync != nullptr) {
    check_callback(table_.sync(table_.state), "sync");
  }
}

void CallbackSink::read_back(std::uint64_t offset, ByteSpan buffer) const {
  check_callback(table_.read_back(table_.state, offset, buffer.data(), buffer.size()), "read_back");
}

}  // namespace coffret::c_api

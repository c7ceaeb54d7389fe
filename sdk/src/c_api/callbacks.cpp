#include "c_api/callbacks.hpp"

#include "c_api/arguments.hpp"
#include "c_api/handles.hpp"

namespace coffret::c_api {
namespace {

void tell_progress(const coffret_observer& table, const Progress& progress) {
  const std::string path{progress.path};
  const coffret_progress told{.struct_size = sizeof told,
                              .entries = progress.entries,
                              .content_bytes = progress.content_bytes,
                              .total_content_bytes = progress.total_content_bytes.value_or(COFFRET_UNKNOWN_SIZE),
                              .archive_bytes = progress.archive_bytes,
                              .path = path.c_str()};
  check_callback(table.on_progress(table.state, &told), "on_progress");
}

void tell_problem(const coffret_observer& table, const Problem& problem) {
  const auto status = static_cast<coffret_status>(problem.error.code());
  check_callback(table.on_problem(table.state, problem.path.c_str(), status, problem.error.what()), "on_problem");
}

}  // namespace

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

Observer observer_of(const coffret_observer* given) {
  const coffret_observer table = sized_copy(given, "coffret_observer");

  Observer observer;
  if (table.on_problem != nullptr) {
    observer.on_problem = [table](const Problem& problem) { tell_problem(table, problem); };
  }
  if (table.on_progress != nullptr) {
    observer.on_progress = [table](const Progress& progress) { tell_progress(table, progress); };
  }
  if (table.on_notice != nullptr) {
    observer.on_notice = [table](const std::string& text) {
      check_callback(table.on_notice(table.state, text.c_str()), "on_notice");
    };
  }
  if (table.on_entry != nullptr) {
    observer.on_entry = [table](const std::string& path) {
      check_callback(table.on_entry(table.state, path.c_str()), "on_entry");
    };
  }
  if (table.cancel != nullptr) {
    observer.cancel = &table.cancel->is_requested;
  }
  return observer;
}

AskPassphrase passphrase_question_of(const coffret_observer* given) {
  const coffret_observer table = sized_copy(given, "coffret_observer");
  if (table.ask_passphrase == nullptr) {
    return nullptr;
  }
  return [table] { return optional_text(table.ask_passphrase(table.state)); };
}

}  // namespace coffret::c_api

coffret_status coffret_cancel_create(coffret_cancel** cancel) {
  return coffret::c_api::hand_over(cancel, [] { return std::make_unique<coffret_cancel>(); });
}

void coffret_cancel_request(coffret_cancel* cancel) {
  if (cancel != nullptr) {
    cancel->is_requested = true;
  }
}

void coffret_cancel_free(coffret_cancel* cancel) {
  delete cancel;
}

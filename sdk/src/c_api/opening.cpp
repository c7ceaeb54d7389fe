// The C functions that open a reader, and that tell what it has opened.
#include <coffret/coffret.h>

#include "c_api/arguments.hpp"
#include "c_api/callbacks.hpp"
#include "c_api/handles.hpp"
#include "c_api/observer.hpp"
#include "c_api/replies.hpp"
#include "c_api/results.hpp"

namespace coffret::c_api {
namespace {

SelfWiping<ReaderOptions> reader_options_of(const coffret_reader_options* pointer) {
  const coffret_reader_options given = sized_copy(pointer, "coffret_reader_options");
  check_flags(given.flags, COFFRET_READ_SALVAGE | COFFRET_READ_SPOOL | COFFRET_READ_ALLOW_LOCKED | COFFRET_READ_AHEAD);

  ReaderOptions options{.threads = given.threads,
                        .read_ahead = (given.flags & COFFRET_READ_AHEAD) != 0,
                        .salvage = (given.flags & COFFRET_READ_SALVAGE) != 0,
                        .spool = (given.flags & COFFRET_READ_SPOOL) != 0,
                        .ask_passphrase = passphrase_question_of(given.observer),
                        .allow_locked = (given.flags & COFFRET_READ_ALLOW_LOCKED) != 0,
                        .name = text_or_empty(given.name),
                        .codecs = registry_of(given.codecs),
                        .observer = observer_of(given.observer),
                        .memory_bytes = given.memory_bytes};
  set_if_given(options.version, given.version);
  set_if_given(options.cache_bytes, given.cache_bytes);
  return with_passphrase(options, given.passphrase);
}

}  // namespace
}  // namespace coffret::c_api

using namespace coffret;
using namespace coffret::c_api;

coffret_status coffret_reader_open(const char* path, const coffret_reader_options* options, coffret_reader** reader) {
  return hand_over(reader, [&] {
    const std::filesystem::path file = required(path, "the path");
    return make_handle<coffret_reader>(nullptr, Reader{file, reader_options_of(options)});
  });
}

coffret_status coffret_reader_open_memory(const void* archive, size_t size, const coffret_reader_options* options,
                                          coffret_reader** reader) {
  return hand_over(reader, [&] {
    const ByteView bytes = bytes_at(archive, size, "the archive");
    return make_handle<coffret_reader>(nullptr, Reader{bytes, reader_options_of(options)});
  });
}

coffret_status coffret_reader_open_descriptor(int descriptor, const coffret_reader_options* options,
                                              coffret_reader** reader) {
  return hand_over(reader, [&] {
    return make_handle<coffret_reader>(nullptr, Reader::from_descriptor(descriptor, reader_options_of(options)));
  });
}

coffret_status coffret_reader_open_storage(const coffret_storage* storage, const coffret_reader_options* options,
                                           coffret_reader** reader) {
  return hand_over(reader, [&] {
    const auto input = std::make_shared<CallbackStorage>(storage);
    return make_handle<coffret_reader>(input, Reader{*input, reader_options_of(options)});
  });
}

coffret_status coffret_reader_open_stream(const coffret_source* stream, const coffret_reader_options* options,
                                          coffret_reader** reader) {
  return hand_over(reader, [&] {
    const auto input = std::make_shared<CallbackSource>(stream);
    return make_handle<coffret_reader>(input, Reader{*input, reader_options_of(options)});
  });
}

coffret_status coffret_reader_open_version(const coffret_reader* reader, uint32_t version, coffret_reader** other) {
  return hand_over(other, [&] { return make_handle<coffret_reader>(nullptr, reader_of(reader).at(version)); });
}

void coffret_reader_free(coffret_reader* reader) {
  delete reader;
}

int coffret_reader_is_locked(const coffret_reader* reader) {
  return reader != nullptr && reader->reader.is_locked();
}

coffret_status coffret_reader_info(const coffret_reader* reader, const coffret_info** info) {
  return hand_over(info, [&] { return std::make_unique<OwnedInfo>(reader_of(reader).info()); });
}

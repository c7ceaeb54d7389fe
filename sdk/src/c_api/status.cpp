#include "c_api/status.hpp"

#include <coffret/error.hpp>

#include <cxxabi.h>
#include <fmt/core.h>

#include <new>
#include <string>
#include <utility>

namespace coffret::c_api {
namespace {

class CallbackFailure : public std::runtime_error {
 public:
  CallbackFailure(coffret_status status, const char* name)
      : std::runtime_error{fmt::format("the callback {} ended the job with status {}", name, status)},
        status_{status} {}

  coffret_status status() const { return status_; }

 private:
  coffret_status status_;
};

constexpr const char* out_of_memory = "out of memory";

thread_local std::string kept_message;
thread_local const char* last_message = "";
thread_local Remedy last_remedy;

coffret_status fail_with(coffret_status status, const char* message, Remedy remedy = {}) noexcept {
  last_remedy = remedy;
  try {
    last_message = kept_message.assign(message).c_str();
  } catch (const std::bad_alloc&) {
    last_message = out_of_memory;
  }
  return status;
}

constexpr bool is_same(coffret_status status, ErrorCode code) {
  return status == static_cast<coffret_status>(code);
}

static_assert(is_same(COFFRET_ERROR_INVALID_ARGUMENT, ErrorCode::invalid_argument) &&
              is_same(COFFRET_ERROR_NOT_AN_ARCHIVE, ErrorCode::not_an_archive) &&
              is_same(COFFRET_ERROR_DAMAGED, ErrorCode::damaged) &&
              is_same(COFFRET_ERROR_MISSING_CODEC, ErrorCode::missing_codec) &&
              is_same(COFFRET_ERROR_UNSUPPORTED, ErrorCode::unsupported) &&
              is_same(COFFRET_ERROR_LIMIT_EXCEEDED, ErrorCode::limit_exceeded) &&
              is_same(COFFRET_ERROR_SYSTEM, ErrorCode::system) &&
              is_same(COFFRET_ERROR_ALREADY_EXISTS, ErrorCode::already_exists) &&
              is_same(COFFRET_ERROR_NOT_FOUND, ErrorCode::not_found) &&
              is_same(COFFRET_ERROR_CODEC_FAILED, ErrorCode::codec_failed) &&
              is_same(COFFRET_ERROR_UNSAFE_PATH, ErrorCode::unsafe_path) &&
              is_same(COFFRET_ERROR_CHANGED, ErrorCode::changed) &&
              is_same(COFFRET_ERROR_CANCELLED, ErrorCode::cancelled) &&
              is_same(COFFRET_ERROR_WRONG_PASSPHRASE, ErrorCode::wrong_passphrase) &&
              is_same(COFFRET_ERROR_IN_USE, ErrorCode::in_use));

constexpr bool is_same(std::int32_t code, Remedy::Action action) {
  return code == action;
}

static_assert(is_same(COFFRET_REMEDY_NONE, Remedy::none) && is_same(COFFRET_REMEDY_SALVAGE, Remedy::salvage) &&
              is_same(COFFRET_REMEDY_SALVAGE_BLOCKS, Remedy::salvage_blocks) &&
              is_same(COFFRET_REMEDY_SALVAGE_KEY, Remedy::salvage_key) &&
              is_same(COFFRET_REMEDY_SALVAGE_TAIL, Remedy::salvage_tail) &&
              is_same(COFFRET_REMEDY_REPAIR, Remedy::repair) &&
              is_same(COFFRET_REMEDY_REPAIR_OR_READ_VERSION, Remedy::repair_or_read_version) &&
              is_same(COFFRET_REMEDY_READ_VERSION, Remedy::read_version) &&
              is_same(COFFRET_REMEDY_CHOOSE_VERSION, Remedy::choose_version) &&
              is_same(COFFRET_REMEDY_CHECK_PATH, Remedy::check_path) &&
              is_same(COFFRET_REMEDY_ADD_PLUGIN_DIRECTORY, Remedy::add_plugin_directory) &&
              is_same(COFFRET_REMEDY_GIVE_PASSPHRASE, Remedy::give_passphrase) &&
              is_same(COFFRET_REMEDY_OVERWRITE_OR_SKIP, Remedy::overwrite_or_skip) &&
              is_same(COFFRET_REMEDY_REPLACE_OUTPUT, Remedy::replace_output) &&
              is_same(COFFRET_REMEDY_RAISE_OUTPUT_LIMIT, Remedy::raise_output_limit) &&
              is_same(COFFRET_REMEDY_GIVE_DICTIONARY, Remedy::give_dictionary) &&
              is_same(COFFRET_REMEDY_IMPORT_DICTIONARY, Remedy::import_dictionary) &&
              is_same(COFFRET_REMEDY_NAME_FORMAT, Remedy::name_format) &&
              is_same(COFFRET_REMEDY_COPY_WITH_RECOVERY, Remedy::copy_with_recovery) &&
              is_same(COFFRET_REMEDY_REHASH, Remedy::rehash) &&
              is_same(COFFRET_REMEDY_REPAIR_TAIL, Remedy::repair_tail) &&
              is_same(COFFRET_REMEDY_RAISE_MEMORY_LIMIT, Remedy::raise_memory_limit));

}  // namespace

void check_callback(coffret_status status, const char* name) {
  if (status != COFFRET_OK) {
    throw CallbackFailure{status, name};
  }
}

RemedyScope::RemedyScope(Remedy remedy) : outer_{std::exchange(last_remedy, remedy)} {}

RemedyScope::~RemedyScope() {
  last_remedy = outer_;
}

coffret_status record_failure() {
  try {
    throw;
  } catch (const CallbackFailure& failure) {
    return fail_with(failure.status(), failure.what());
  } catch (const Error& error) {
    return fail_with(static_cast<coffret_status>(error.code()), error.what(), error.remedy());
  } catch (const std::bad_alloc&) {
    return fail_with(COFFRET_ERROR_SYSTEM, out_of_memory);
  } catch (const std::exception& error) {
    return fail_with(COFFRET_ERROR_SYSTEM, error.what());
#ifdef __GLIBCXX__
  } catch (const abi::__forced_unwind&) {
    // A thread that exits unwinds its stack this way, and the process aborts if that is stopped.
    throw;
#endif
  } catch (...) {
    return fail_with(COFFRET_ERROR_SYSTEM, "a callback threw an exception of an unknown type");
  }
}

}  // namespace coffret::c_api

const char* coffret_last_error() {
  return coffret::c_api::last_message;
}

int32_t coffret_last_remedy(uint64_t* number) {
  if (number != nullptr) {
    *number = coffret::c_api::last_remedy.number;
  }
  return coffret::c_api::last_remedy.action;
}

const char* coffret_library_version() {
  return COFFRET_VERSION;
}

#include "c_api/status.hpp"

#include <coffret/error.hpp>

#include <cxxabi.h>
#include <fmt/core.h>

#include <new>
#include <string>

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

coffret_status fail_with(coffret_status status, const char* message) noexcept {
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

}  // namespace

void check_callback(coffret_status status, const char* name) {
  if (status != COFFRET_OK) {
    throw CallbackFailure{status, name};
  }
}

coffret_status record_failure() {
  try {
    throw;
  } catch (const CallbackFailure& failure) {
    return fail_with(failure.status(), failure.what());
  } catch (const Error& error) {
    return fail_with(static_cast<coffret_status>(error.code()), error.what());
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

const char* coffret_library_version() {
  return COFFRET_VERSION;
}

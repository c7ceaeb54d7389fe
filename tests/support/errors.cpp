#include "support/errors.hpp"

namespace coffret::test {

testing::AssertionResult fails_with(ErrorCode code, std::string_view phrase, const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    if (error.code() == code && std::string_view{error.what()}.find(phrase) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "failed with code " << static_cast<int>(error.code()) << ": " << error.what();
  }
  return testing::AssertionFailure() << "did not fail";
}

}  // namespace coffret::test

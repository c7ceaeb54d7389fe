// Asserting on the SDK's exception.
#pragma once

#include <coffret/error.hpp>

#include <gtest/gtest.h>

#include <functional>
#include <string_view>

namespace coffret::test {

/// Succeeds if `action` throws an Error with this code whose message contains `phrase`.
testing::AssertionResult fails_with(ErrorCode code, std::string_view phrase, const std::function<void()>& action);

}  // namespace coffret::test

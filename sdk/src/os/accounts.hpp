// The system's users and groups. A lookup may ask a server, so callers cache the answers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace coffret::os {

// Whom this process acts as. User 0 may give files to anyone.
std::uint32_t current_user();
std::uint32_t current_group();

// These are empty if there is no such account.
std::optional<std::string> user_name(std::uint32_t user);
std::optional<std::string> group_name(std::uint32_t group);
std::optional<std::uint32_t> user_id(const std::string& name);
std::optional<std::uint32_t> group_id(const std::string& name);

}  // namespace coffret::os

// Whether another user could have put code where the SDK looks for it by default (plugin-abi.md, "Discovery").
#pragma once

#include <filesystem>

namespace coffret::os {

/// Throws ErrorCode::codec_failed, saying what is open to whom, if `file` or anything on the way to it can be changed
/// by a user other than root, this one, and those who can replace `trusted_file`.
void check_is_trusted(const std::filesystem::path& file, const std::filesystem::path& trusted_file = {});

}  // namespace coffret::os

// Whether another user could have put code where the SDK looks for it by default (plugin-abi.md, "Discovery").
#pragma once

#include <filesystem>

namespace coffret::codec {

/// Both throw ErrorCode::codec_failed, saying what is open to whom, if the file or anything on the way to it can be
/// changed by a user other than root and this one.
void check_user_file_is_trusted(const std::filesystem::path& file);

/// Also trusts all who can replace the SDK itself, which gives them as much.
void check_installed_file_is_trusted(const std::filesystem::path& file);

}  // namespace coffret::codec

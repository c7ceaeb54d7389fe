// What writing and reading an encrypted archive take.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace coffret {

/// Called at most once, and only for an archive that turns out to be encrypted. Empty if there is no passphrase.
using AskPassphrase = std::function<std::optional<std::string>()>;

/// What one guess at the passphrase costs, in Argon2id's terms. Every reader pays it once.
struct KeyCost {
  std::uint32_t passes = 3;                    ///< 1 to 32
  std::uint32_t memory_kibibytes = 64 * 1024;  ///< 8 KiB to 1 GiB
};

}  // namespace coffret

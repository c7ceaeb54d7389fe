// What writing and reading an encrypted archive take.
#pragma once

#include <coffret/export.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>

namespace coffret {

/// Called at most once, and only for an archive that turns out to be encrypted. Empty if there is no passphrase.
using AskPassphrase = std::function<std::optional<std::string>()>;

/// What one guess at the passphrase costs, in Argon2id's terms. Every reader pays it once.
struct KeyCost {
  std::uint32_t passes = 3;                    ///< 1 to 32
  std::uint32_t memory_kibibytes = 64 * 1024;  ///< 8 KiB to 1 GiB
};

/// Overwrites a secret, with all the room that its string has, and leaves it empty. Moving a short string copies its
/// bytes, so the string that it was moved from needs this too.
COFFRET_API void wipe(std::string& secret) noexcept;

/// It keeps a value, the empty one, so that options which are used again by mistake fail and do not write in clear.
inline void wipe(std::optional<std::string>& secret) noexcept {
  if (secret) {
    wipe(*secret);
  }
}

/// For the options of a Reader, a Writer or a Repair. Each of those takes a copy of its own when it is made.
template <class Options>
auto wipe(Options& options) noexcept -> decltype(wipe(options.passphrase)) {
  wipe(options.passphrase);
  options.ask_passphrase = nullptr;
}

/// Anything that `wipe` takes, wiped at the end of its life.
template <class Holder>
struct SelfWiping : Holder {
  SelfWiping() = default;
  SelfWiping(const Holder& given) : Holder(given) {}
  SelfWiping(Holder&& given) : Holder(std::move(given)) { wipe(given); }  // NOLINT(bugprone-use-after-move)

  SelfWiping(const SelfWiping&) = default;
  SelfWiping(SelfWiping&&) noexcept = default;
  SelfWiping& operator=(const SelfWiping&) = delete;
  ~SelfWiping() { wipe(static_cast<Holder&>(*this)); }
};

template <class Holder>
SelfWiping(Holder) -> SelfWiping<Holder>;

}  // namespace coffret

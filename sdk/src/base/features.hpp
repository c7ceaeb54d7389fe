// The features that a build may leave out, each with its library. The folder switched_off then stands in for them.
#pragma once

#include <coffret/error.hpp>

#include <string>

namespace coffret {

struct OptionalFeature {
  bool is_built;
  const char* description;
  const char* build_option;

  Error absence() const {
    return {ErrorCode::unsupported, std::string{"this build of Coffret has no support for "} + description +
                                        "\n  use one that is configured with -D" + build_option + "=ON"};
  }

  void require() const {
    if (!is_built) {
      throw absence();
    }
  }
};

inline constexpr OptionalFeature encryption_feature{COFFRET_WITH_ENCRYPTION, "encryption", "COFFRET_WITH_ENCRYPTION"};
inline constexpr OptionalFeature recovery_feature{COFFRET_WITH_RECOVERY, "recovery records", "COFFRET_WITH_RECOVERY"};
inline constexpr OptionalFeature unicode_feature{COFFRET_WITH_UNICODE, "matching names in either Unicode form",
                                                 "COFFRET_WITH_UNICODE"};

}  // namespace coffret

// Which release of the library a program runs with.
#pragma once

#include <coffret/export.h>

#include <string_view>

namespace coffret {

/// The release of the library in use, as MAJOR.MINOR.PATCH.
COFFRET_API std::string_view library_version();

}  // namespace coffret

// The formats that can be written.
#pragma once

#include "parsing/arguments.hpp"

#include <string_view>

namespace coffret::cli {

struct OutputFormat {
  enum Container { cft, tar, zip };

  std::string_view name;  ///< which is also its suffix
  Container container;
  const char* filter = nullptr;  ///< libarchive's name for the compression
};

/// From --format, or else from the suffix.
OutputFormat output_format(const Arguments& arguments);

}  // namespace coffret::cli

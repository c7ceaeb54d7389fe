// The file that --svg names.
#pragma once

#include <coffret/io.hpp>

#include "analysis/svg.hpp"

#include <memory>
#include <string>
#include <vector>

namespace coffret::cli {

/// Written atomically; "-" is standard output. It refuses a bad place, or one of `inputs`, before any work is done.
class SvgOutput {
 public:
  SvgOutput(const std::string& path, const std::vector<std::string>& inputs, bool replace);

  SvgPage& page() { return page_; }

  /// Leaves no file if nothing was drawn.
  void save();

 private:
  std::string name_;
  std::unique_ptr<Sink> sink_;
  SvgPage page_;
};

}  // namespace coffret::cli

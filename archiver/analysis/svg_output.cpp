#include "analysis/svg_output.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <unistd.h>

#include <filesystem>

namespace coffret::cli {

SvgOutput::SvgOutput(const std::string& path, const std::vector<std::string>& inputs, bool replace)
    : name_{path == "-" ? "standard output" : printable(path)} {
  if (path == "-") {
    sink_ = std::make_unique<DescriptorSink>(STDOUT_FILENO);
    return;
  }

  try {
    for (const std::string& input : inputs) {
      std::error_code ignored;
      if (std::filesystem::equivalent(path, input == "-" ? "/dev/stdin" : input, ignored)) {
        throw Error{ErrorCode::invalid_argument, "the picture would replace its own input"};
      }
    }
    sink_ = std::make_unique<FileSink>(path, replace);
  } catch (const Error& error) {
    throw error.within(name_);
  }
}

void SvgOutput::save() {
  if (page_.is_empty()) {
    return;
  }

  try {
    sink_->write(view_as_bytes(page_.document()));
    sink_->finish();
  } catch (const Error& error) {
    throw error.within(name_);
  }
}

}  // namespace coffret::cli

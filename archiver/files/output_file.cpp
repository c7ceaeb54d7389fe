#include "files/output_file.hpp"

#include <coffret/text.hpp>

#include "console/status_line.hpp"
#include "os/files.hpp"
#include "os/streams.hpp"
#include "parsing/arguments.hpp"

namespace coffret::cli {

std::string output_name(const std::string& path) {
  return path == "-" ? "standard output" : printable(path);
}

void refuse_terminal_as_output(const std::string& path) {
  if (path == "-" && os::is_terminal(os::standard_output)) {
    throw UsageError{"standard output is a terminal; name a file, or redirect it"};
  }
}

void refuse_input_as_output(const std::string& path, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    std::error_code ignored;
    if (path != "-" && std::filesystem::equivalent(path, input == "-" ? os::standard_input_path : input, ignored)) {
      throw UsageError{printable(path) + ": the output would replace its own input"};
    }
  }
}

void keep_as_private_as(const std::string& input) {
  if (input != "-") {
    os::make_new_files_as_private_as(input);
  }
}

template <class Action>
void OutputFile::named(Action&& action) const {
  try {
    action();
  } catch (const Error& error) {
    throw error.within(name_);
  }
}

OutputFile::OutputFile(const std::string& path, bool replace) : path_{path}, name_{output_name(path)} {
  if (path == "-") {
    sink_ = std::make_unique<DescriptorSink>(os::standard_output);
  } else {
    const auto warn = [](const std::string& text) { write_to_standard_error("coffret: " + text + '\n'); };
    named([&] { sink_ = std::make_unique<FileSink>(path, replace, warn); });
  }
}

std::filesystem::path OutputFile::directory() const {
  return can_read_back() ? std::filesystem::absolute(path_).parent_path() : "";
}

bool OutputFile::is_same_file_as(int descriptor) const {
  const std::optional<os::FileIdentity> own =
      path_ == "-" ? os::identity_of(os::standard_output) : os::identity_of(path_);
  return own && own->is_storage && own == os::identity_of(descriptor);
}

void OutputFile::write(ByteView bytes) {
  named([&] { sink_->write(bytes); });
  written_bytes_ += bytes.size();
}

void OutputFile::read_back(std::uint64_t offset, ByteSpan buffer) const {
  named([&] { sink_->read_back(offset, buffer); });
}

void OutputFile::publish() {
  named([&] { sink_->finish(); });
}

void OutputFile::save(ByteView content) {
  write(content);
  publish();
}

}  // namespace coffret::cli

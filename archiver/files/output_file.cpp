#include "files/output_file.hpp"

#include <coffret/text.hpp>

#include "console/status_line.hpp"
#include "parsing/arguments.hpp"

#include <sys/stat.h>
#include <unistd.h>

namespace coffret::cli {

std::string output_name(const std::string& path) {
  return path == "-" ? "standard output" : printable(path);
}

void refuse_terminal_as_output(const std::string& path) {
  if (path == "-" && isatty(STDOUT_FILENO) != 0) {
    throw UsageError{"standard output is a terminal; name a file, or redirect it"};
  }
}

void refuse_input_as_output(const std::string& path, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    std::error_code ignored;
    if (path != "-" && std::filesystem::equivalent(path, input == "-" ? "/dev/stdin" : input, ignored)) {
      throw UsageError{printable(path) + ": the output would replace its own input"};
    }
  }
}

void keep_as_private_as(const std::string& input) {
  if (struct stat status{}; input != "-" && stat(input.c_str(), &status) == 0 && S_ISREG(status.st_mode)) {
    umask(umask(0) | (~status.st_mode & (S_IRWXG | S_IRWXO)));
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
    sink_ = std::make_unique<DescriptorSink>(STDOUT_FILENO);
  } else {
    const auto warn = [](const std::string& text) { write_to_standard_error("coffret: " + text + '\n'); };
    named([&] { sink_ = std::make_unique<FileSink>(path, replace, warn); });
  }
}

std::filesystem::path OutputFile::directory() const {
  return can_read_back() ? std::filesystem::absolute(path_).parent_path() : "";
}

bool OutputFile::is_same_file_as(int descriptor) const {
  struct stat own {};
  struct stat other {};
  return (path_ == "-" ? fstat(STDOUT_FILENO, &own) : stat(path_.c_str(), &own)) == 0 &&
         fstat(descriptor, &other) == 0 && (S_ISREG(own.st_mode) || S_ISBLK(own.st_mode)) &&
         own.st_dev == other.st_dev && own.st_ino == other.st_ino;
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

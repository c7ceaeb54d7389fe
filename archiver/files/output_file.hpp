// A file that the user names to be written, or standard output for "-".
#pragma once

#include <coffret/io.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace coffret::cli {

/// Printable.
std::string output_name(const std::string& path);

/// For binary data. Throws a UsageError if `path` is "-" and that is a terminal.
void refuse_terminal_as_output(const std::string& path);

/// Throws a UsageError if `path` is one of `inputs`, by any name.
void refuse_input_as_output(const std::string& path, const std::vector<std::string>& inputs);

/// As with cp, what the file `input` denies to its group and to others, every file that is made from now on denies too.
void keep_as_private_as(const std::string& input);

/// Its errors name it. A file gets its name from `publish` and not from `finish`, so the caller has the last word.
class OutputFile final : public Sink {
 public:
  /// A file that is to be replaced is locked from now on.
  OutputFile(const std::string& path, bool replace);

  /// Printable.
  const std::string& name() const { return name_; }

  /// Where there is room for a scratch file; empty unless it is a file.
  std::filesystem::path directory() const;

  /// Whether it is to take the place of this open file, or to be written into it.
  bool is_same_file_as(int descriptor) const;

  void write(ByteView bytes) override;
  int descriptor() const override { return sink_->descriptor(); }
  bool can_read_back() const override { return sink_->can_read_back(); }
  void read_back(std::uint64_t offset, ByteSpan buffer) const override;

  std::uint64_t written_bytes() const { return written_bytes_; }
  void publish();

  /// Writes and publishes.
  void save(ByteView content);

 private:
  template <class Action>
  void named(Action&& action) const;

  std::string path_;
  std::string name_;
  std::unique_ptr<Sink> sink_;
  std::uint64_t written_bytes_ = 0;
};

}  // namespace coffret::cli

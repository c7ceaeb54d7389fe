// The OUTPUT operand: its format, and the place where its bytes go.
#pragma once

#include <coffret/io.hpp>

#include "parsing/arguments.hpp"

#include <filesystem>
#include <memory>
#include <string>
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

/// Its errors name it. A file gets its name from `publish` and not from `finish`, so the caller has the last word.
class ConvertedOutput final : public Sink {
 public:
  /// "-" is standard output. A file that is to be replaced is locked from now on.
  ConvertedOutput(const std::string& path, bool replace);

  /// Printable.
  const std::string& name() const { return name_; }

  /// Where there is room for a draft; empty unless it is a file.
  std::filesystem::path directory() const;

  /// Whether it is to take the place of this open file, or to be written into it.
  bool is_same_file_as(int descriptor) const;

  void write(ByteView bytes) override;
  int descriptor() const override { return sink_->descriptor(); }
  bool can_read_back() const override { return sink_->can_read_back(); }
  void read_back(std::uint64_t offset, ByteSpan buffer) const override;

  std::uint64_t written_bytes() const { return written_bytes_; }
  void publish();

 private:
  template <class Action>
  void named(Action&& action) const;

  std::string path_;
  std::string name_;
  std::unique_ptr<Sink> sink_;
  std::uint64_t written_bytes_ = 0;
};

}  // namespace coffret::cli

// A builder for one line of --json output, which is one JSON object.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::cli {

/// Keeps the JSON library, which is slow to compile, out of the commands. Keys stay in the order of their setting.
class JsonLine {
 public:
  JsonLine();
  JsonLine(JsonLine&&) noexcept;
  ~JsonLine();

  /// If `bytes` is not UTF-8, `key` gets a printable form, and `key`_base64 gets the bytes themselves.
  JsonLine& text(std::string_view key, std::string_view bytes);

  JsonLine& number(std::string_view key, std::uint64_t value);
  JsonLine& signed_number(std::string_view key, std::int64_t value);
  JsonLine& real(std::string_view key, double value);
  JsonLine& boolean(std::string_view key, bool value);
  JsonLine& words(std::string_view key, const std::vector<std::string_view>& list);
  JsonLine& object(std::string_view key, const JsonLine& value);
  JsonLine& objects(std::string_view key, const std::vector<JsonLine>& list);

  /// In ASCII, so that no terminal acts on it, and with its line end.
  std::string line() const;

 private:
  struct Object;
  std::unique_ptr<Object> object_;
};

}  // namespace coffret::cli

#include "console/json_line.hpp"

#include <coffret/text.hpp>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <nlohmann/json.hpp>

namespace coffret::cli {
namespace {

std::string base64(std::string_view bytes) {
  namespace iterators = boost::archive::iterators;
  using Encoder = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;

  std::string text{Encoder{bytes.data()}, Encoder{bytes.data() + bytes.size()}};
  return text.append((3 - bytes.size() % 3) % 3, '=');
}

}  // namespace

struct JsonLine::Object {
  nlohmann::ordered_json json = nlohmann::ordered_json::object();

  nlohmann::ordered_json& operator[](std::string_view key) { return json[std::string{key}]; }
};

JsonLine::JsonLine() : object_{std::make_unique<Object>()} {}
JsonLine::JsonLine(JsonLine&&) noexcept = default;
JsonLine::~JsonLine() = default;

JsonLine& JsonLine::text(std::string_view key, std::string_view bytes) {
  if (is_valid_utf8(bytes)) {
    (*object_)[key] = bytes;
  } else {
    (*object_)[key] = printable(bytes);
    (*object_)[std::string{key} + "_base64"] = base64(bytes);
  }
  return *this;
}

JsonLine& JsonLine::number(std::string_view key, std::uint64_t value) {
  (*object_)[key] = value;
  return *this;
}

JsonLine& JsonLine::signed_number(std::string_view key, std::int64_t value) {
  (*object_)[key] = value;
  return *this;
}

JsonLine& JsonLine::real(std::string_view key, double value) {
  (*object_)[key] = value;
  return *this;
}

JsonLine& JsonLine::boolean(std::string_view key, bool value) {
  (*object_)[key] = value;
  return *this;
}

JsonLine& JsonLine::words(std::string_view key, const std::vector<std::string_view>& list) {
  (*object_)[key] = list;
  return *this;
}

JsonLine& JsonLine::object(std::string_view key, const JsonLine& value) {
  (*object_)[key] = value.object_->json;
  return *this;
}

JsonLine& JsonLine::objects(std::string_view key, const std::vector<JsonLine>& list) {
  nlohmann::ordered_json& array = (*object_)[key] = nlohmann::ordered_json::array();
  for (const JsonLine& item : list) {
    array.push_back(item.object_->json);
  }
  return *this;
}

std::string JsonLine::line() const {
  return object_->json.dump(-1, ' ', /*ensure_ascii=*/true) + '\n';
}

}  // namespace coffret::cli

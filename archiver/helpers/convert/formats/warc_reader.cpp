// WARC, the format of web crawls. Each resource or response becomes a file that is named by its URI.
#include "console/lower_case.hpp"
#include "formats/pax.hpp"
#include "formats/readers.hpp"
#include "os/calendar.hpp"
#include "streams/digest.hpp"

#include <algorithm>
#include <map>

namespace coffret::cli {
namespace {

/// By their names in lower case.
using WarcFields = std::map<std::string, std::string>;

std::string trimmed(std::string_view text, std::string_view unwanted) {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return std::string{text.substr(0, text.find_last_not_of(unwanted) + 1)};
}

/// Such as 2020-01-31T12:00:00Z. A fraction of a second is ignored.
std::optional<Timestamp> warc_time(const std::string& text) {
  const std::optional<std::int64_t> seconds = os::parse_utc_time(text);
  return seconds ? std::optional{Timestamp{*seconds}} : std::nullopt;
}

/// In lower case, without padding.
std::string in_base32(ByteView bytes) {
  std::string digits;
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 5) {
    const unsigned pair = bytes[bit / 8] << 8 | (bit / 8 + 1 < bytes.size() ? bytes[bit / 8 + 1] : 0);
    digits += "abcdefghijklmnopqrstuvwxyz234567"[pair >> (11 - bit % 8) & 31];
  }
  return digits;
}

class WarcReader final : public FormatReader {
 public:
  WarcReader(InputBuffer& input, ReaderContext& context) : input_{input}, context_{context} {}

  std::optional<Entry> next() override {
    while (find_record()) {
      fields_ = take_fields();
      const auto size = static_cast<std::uint64_t>(decimal_number(fields_["content-length"]));
      record_end_ = input_.position() + size;

      const std::string& type = fields_["warc-type"];
      const std::string uri = trimmed(fields_["warc-target-uri"], "<>");
      if (fields_.contains("warc-segment-number")) {
        context_.report.lost(uri, "left out, since it is one segment of a record that is split");
      } else if (type == "resource" || type == "response") {
        const std::optional<Timestamp> modified = warc_time(fields_["last-modified"]);
        return Entry{.path = path_of(uri),
                     .size = size,
                     .modified = modified.value_or(warc_time(fields_["warc-date"]).value_or(Timestamp{}))};
      } else if (type == "conversion" || type == "revisit") {
        context_.report.lost(uri, "left out, since it is a " + type + " record");
      } else if (type != "warcinfo") {
        context_.report.adapted(uri, "records of requests and of metadata are not kept");
      }
    }
    return std::nullopt;
  }

  Stream open_content() override {
    Stream content = first_bytes(borrowed(input_), record_end_ - input_.position());

    // Only the usual digest is verified: SHA-1, in 32 digits of base 32.
    constexpr std::string_view label = "sha1:";
    const std::string stated = in_lower_case(fields_["warc-block-digest"]);
    if (!stated.starts_with(label) || stated.size() != label.size() + 32) {
      return content;
    }
    return digested(std::move(content), nettle_sha1, [digits = stated.substr(label.size())](ByteView digest) {
      if (in_base32(digest) != digits) {
        throw damage("its digest is wrong");
      }
    });
  }

 private:
  bool find_record() {
    input_.skip(record_end_ - input_.position());
    while (input_.skip_zeros() && (input_.peek().front() == '\r' || input_.peek().front() == '\n')) {
      input_.consume(1);
    }

    if (input_.peek().empty()) {
      return false;
    }
    if (!take_line().starts_with("WARC/")) {
      throw damage("a WARC record does not start where the one before it ends");
    }
    return true;
  }

  std::string take_line() {
    std::string line;
    while (!line.ends_with('\n')) {
      if (line.size() > UINT16_MAX) {
        throw damage("a WARC header has a line without an end");
      }
      line += static_cast<char>(input_.take_byte());
    }
    return trimmed(line, "\r\n");
  }

  WarcFields take_fields() {
    WarcFields fields;
    for (std::string line = take_line(); !line.empty(); line = take_line()) {
      if (const std::size_t colon = line.find(':'); colon != std::string::npos) {
        fields[in_lower_case(line.substr(0, colon))] = trimmed(line.substr(colon + 1), " \t");
      }
    }
    return fields;
  }

  /// The pages of the first host lie at the top, and those of each other host in a folder with its name.
  std::string path_of(const std::string& uri) {
    const std::size_t separator = uri.find("://");
    if (separator == std::string::npos) {
      return uri;
    }

    std::string path = uri.substr(separator + 3);
    if (!uri.starts_with("file:")) {
      path += path.find('/') == std::string::npos ? "/" : "";
      const std::string host = path.substr(0, path.find('/') + 1);
      first_host_ = first_host_.value_or(host);
      path.erase(0, host == first_host_ ? host.size() : 0);
    }

    if (path.empty() || path.ends_with('/')) {
      context_.report.adapted(uri, "a URI that ends in '/' is stored as index.html there");
      path += "index.html";
    }
    return path;
  }

  InputBuffer& input_;
  ReaderContext& context_;
  WarcFields fields_;
  std::uint64_t record_end_ = 0;
  std::optional<std::string> first_host_;
};

}  // namespace

std::unique_ptr<FormatReader> open_warc(InputBuffer& input, ReaderContext& context) {
  return std::make_unique<WarcReader>(input, context);
}

}  // namespace coffret::cli

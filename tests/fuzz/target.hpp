// What the fuzz targets share.
#pragma once

#include <coffret/bytes.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include <algorithm>
#include <functional>
#include <string_view>
#include <vector>

namespace coffret::fuzz {

struct Target {
  std::function<std::vector<Bytes>()> seeds;
  std::function<void(ByteView)> run;
};

Target container_target();
Target codec_target(std::string_view name);
Target streams_target();

/// Every codec of the build, linked in.
const CodecRegistry& codecs();

/// A small one, for seeds.
Dictionary trained_dictionary(const Codec& codec);

/// Stops the fuzzer with a finding.
void expect(bool condition, const char* rule);

/// Refusing an input is right, so an Error gives false. Any other exception is a finding.
template <class Action>
bool accepts(Action&& action) {
  try {
    action();
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Takes an input apart. Past its end, it gives zeros and empty fields.
class Fields {
 public:
  explicit Fields(ByteView input) : rest_{input} {}

  ByteView take(std::size_t size) {
    const ByteView taken = rest_.first(std::min(size, rest_.size()));
    rest_ = rest_.subspan(taken.size());
    return taken;
  }

  std::uint8_t byte() { return rest_.empty() ? 0 : take(1).front(); }

  std::size_t number() {
    const std::size_t low = byte();
    return low | std::size_t{byte()} << 8;
  }

  ByteView sized() { return take(number()); }
  ByteView rest() { return take(rest_.size()); }
  bool at_end() const { return rest_.empty(); }

 private:
  ByteView rest_;
};

/// Makes a seed for Fields to take apart.
struct Seed {
  Bytes bytes;

  Seed& byte(std::size_t value) {
    bytes.push_back(static_cast<std::uint8_t>(value));
    return *this;
  }

  Seed& number(std::size_t value) { return byte(value).byte(value >> 8); }
  Seed& sized(ByteView field) { return number(field.size()).rest(field); }

  Seed& rest(ByteView field) {
    bytes.insert(bytes.end(), field.begin(), field.end());
    return *this;
  }
};

/// Fails like a full disk at 5 MiB, so that no input takes long. That is past the window of lzw's stream decoder.
class SmallSink final : public Sink {
 public:
  void write(ByteView more) override {
    if (bytes.size() + more.size() > (std::size_t{5} << 20)) {
      throw Error{ErrorCode::system, "full"};
    }
    bytes.insert(bytes.end(), more.begin(), more.end());
  }

  Bytes bytes;
};

}  // namespace coffret::fuzz

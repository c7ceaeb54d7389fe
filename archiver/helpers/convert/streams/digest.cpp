#include "streams/digest.hpp"

namespace coffret::cli {
namespace {

class DigestedStream final : public Source {
 public:
  DigestedStream(Stream input, const nettle_hash& hash, std::function<void(ByteView)> on_end)
      : input_{std::move(input)}, hash_{hash}, on_end_{std::move(on_end)}, state_(hash.context_size) {
    hash_.init(state_.data());
  }

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count = input_->read(buffer);
    hash_.update(state_.data(), count, buffer.data());

    if (count == 0 && on_end_) {
      Bytes digest(hash_.digest_size);
      hash_.digest(state_.data(), digest.size(), digest.data());
      on_end_(digest);
      on_end_ = nullptr;
    }
    return count;
  }

 private:
  Stream input_;
  const nettle_hash& hash_;
  std::function<void(ByteView)> on_end_;
  Bytes state_;  // from the heap, and so aligned for any type
};

}  // namespace

Stream digested(Stream input, const nettle_hash& hash, std::function<void(ByteView digest)> on_end) {
  return std::make_unique<DigestedStream>(std::move(input), hash, std::move(on_end));
}

}  // namespace coffret::cli

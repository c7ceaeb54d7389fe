// Sources and sinks such as a caller might supply.
#pragma once

#include <coffret/io.hpp>

#include <algorithm>
#include <deque>
#include <functional>
#include <string>
#include <utility>

namespace coffret::test {

/// Is told of each read or write before it happens, and may throw.
using Watcher = std::function<void(std::uint64_t offset, std::size_t size)>;

/// Gives at most `step_bytes` at a time.
class TricklingSource final : public Source {
 public:
  TricklingSource(ByteView bytes, std::size_t step_bytes, Watcher watcher = {})
      : memory_{bytes}, step_bytes_{step_bytes}, watcher_{std::move(watcher)} {}

  std::size_t read(ByteSpan buffer) override {
    buffer = buffer.first(std::min(buffer.size(), step_bytes_));
    if (watcher_) {
      watcher_(offset_, buffer.size());
    }

    const std::size_t count = memory_.read(buffer);
    offset_ += count;
    return count;
  }

 private:
  MemorySource memory_;
  std::size_t step_bytes_;
  Watcher watcher_;
  std::uint64_t offset_ = 0;
};

class WatchedFile final : public RandomAccessSource {
 public:
  WatchedFile(ByteView bytes, Watcher watcher) : memory_{bytes}, watcher_{std::move(watcher)} {}

  std::uint64_t size() const override { return memory_.size(); }

  void read_at(std::uint64_t offset, ByteSpan buffer) const override {
    watcher_(offset, buffer.size());
    memory_.read_at(offset, buffer);
  }

 private:
  MemorySource memory_;
  Watcher watcher_;
};

/// `finish` counts as a write of nothing.
class WatchedSink final : public Sink {
 public:
  explicit WatchedSink(Watcher watcher = {}) : watcher_{std::move(watcher)} {}

  void write(ByteView bytes) override {
    if (watcher_) {
      watcher_(received.size(), bytes.size());
    }
    received += view_as_text(bytes);
  }

  void finish() override {
    write({});
    is_finished = true;
  }

  std::string received;
  bool is_finished = false;

 private:
  Watcher watcher_;
};

/// The content of a sparse file.
class SparseContent final : public Source {
 public:
  struct Stretch {
    std::string data;
    std::uint64_t hole_bytes = 0;  ///< after the data; 0 ends the file
  };

  explicit SparseContent(std::deque<Stretch> stretches) : stretches_{std::move(stretches)} {}

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count =
        stretches_.empty() ? 0 : stretches_[0].data.copy(reinterpret_cast<char*>(buffer.data()), buffer.size(), given_);
    given_ += count;
    return count;
  }

  std::uint64_t skip_hole() override {
    if (stretches_.empty()) {
      return 0;
    }

    const std::uint64_t hole_bytes = stretches_[0].hole_bytes;
    stretches_.pop_front();
    given_ = 0;
    return hole_bytes;
  }

  /// What is still to come, with zeros for the holes.
  std::string filled_in() const {
    std::string content;
    for (const Stretch& stretch : stretches_) {
      content += stretch.data + std::string(stretch.hole_bytes, '\0');
    }
    return content;
  }

 private:
  std::deque<Stretch> stretches_;
  std::size_t given_ = 0;
};

}  // namespace coffret::test

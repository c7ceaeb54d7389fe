// Gathering what a dictionary learns from.
//
//   coffret::Samples samples;
//   samples.add_tree("records");
//   auto dictionary = coffret::Dictionary::train(codecs.get("zstd"), samples.pieces());
#pragma once

#include <coffret/export.h>
#include <coffret/bytes.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

namespace coffret {

/// Cuts its input into pieces of up to 32 KiB, and keeps an even choice of them within a budget. The same input in the
/// same order gives the same choice. One thread at a time.
class COFFRET_API Samples {
 public:
  /// Any budget will do. Each piece counts for 128 bytes more than it has.
  explicit Samples(std::size_t budget_bytes = std::size_t{16} << 20);
  Samples(Samples&&) noexcept;
  Samples& operator=(Samples&&) noexcept;
  ~Samples();

  void add_bytes(ByteView sample);

  /// If its size is known, `sample` is read no further than its last piece that may be kept.
  void add_stream(Source& sample, std::optional<std::uint64_t> size_bytes = std::nullopt);

  /// Each file at or below `path` is a sample. Symlinks are not followed. What cannot be read goes to the observer.
  void add_tree(const std::filesystem::path& path, const Observer& observer = {});

  /// In the order of the input, and valid until more is added.
  std::vector<ByteView> pieces() const;

  /// Of the pieces that are kept.
  std::size_t size_bytes() const;

 private:
  struct COFFRET_HIDDEN State;
  std::unique_ptr<State> state_;
};

}  // namespace coffret

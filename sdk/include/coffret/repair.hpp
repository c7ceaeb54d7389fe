// Mending a damaged archive from its recovery records. The damaged one is only ever read.
#pragma once

#include <coffret/export.h>
#include <coffret/codec_registry.hpp>
#include <coffret/encryption.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace coffret {

enum class RepairOutlook {
  intact,        ///< every stored byte is as it was written
  repairable,    ///< the recovery records give back the original, byte for byte
  beyond_reach,  ///< more is damaged than they can make up for
  no_records,    ///< the archive is damaged and has none, or none are left

  /// Every finished version is intact or can be restored, but bytes follow the last. They are an unfinished version, or
  /// one that is damaged beyond reach.
  loose_tail,
};

struct RepairOptions {
  bool replace = false;  ///< whether the output may replace a file, other than the damaged archive

  // Needed only if the original cannot be restored, to salvage what is left.
  std::optional<std::string> passphrase{};
  AskPassphrase ask_passphrase{};
  unsigned threads = 0;  ///< 0 for one a core; no more than 256 are used
  CodecRegistry codecs{};

  std::string name{};  ///< what messages call the damaged archive; by default its path, if it has one
  Observer observer{};

  std::uint64_t memory_bytes = 0;  ///< for such a salvage, as in ReaderOptions
};

/// Works out, on construction, what can be rebuilt. That needs no passphrase, reads the archive up to three times, and
/// keeps the rebuilt bytes in a temporary file. One thread at a time.
class COFFRET_API Repair {
 public:
  /// A named pipe is copied to a temporary file first.
  explicit Repair(const std::filesystem::path& path, const RepairOptions& options = {});

  /// The source outlives this object.
  explicit Repair(const RandomAccessSource& source, const RepairOptions& options = {});
  explicit Repair(const RandomAccessSource&& source, const RepairOptions& options = {}) = delete;

  Repair(Repair&&) noexcept;
  Repair& operator=(Repair&&) noexcept;
  ~Repair();

  RepairOutlook outlook() const;

  /// Writes the original if that can be restored. Otherwise, and if a loose tail has entries that can be read, writes a
  /// new archive of all that can be salvaged, and tells the observer what is lost. That has the same share of parity,
  /// the same passphrase, and the old KeyCost wherever it is above the default.
  void write(const std::filesystem::path& output) const;
  void write(Sink& output) const;

 private:
  struct COFFRET_HIDDEN State;
  std::unique_ptr<State> state_;
};

}  // namespace coffret

#include <coffret/repair.hpp>

#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "base/error_context.hpp"
#include "base/features.hpp"
#include "catalog/layout.hpp"
#include "frames/archive_input.hpp"
#include "frames/frame_cursor.hpp"
#include "frames/tail.hpp"
#include "frames/version_frames.hpp"
#include "io/temporary_file.hpp"
#include "os/descriptor.hpp"
#include "salvage/restored_archive.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace coffret {
namespace {

/// As the last commit states it or, if all are lost, as a group has it.
double parity_percent_of(const salvage::RestoredArchive& archive, const std::vector<frames::FoundFrame>& frames) {
  const std::vector<salvage::SurvivingGroup>& groups = archive.groups();
  double percent = groups.empty() ? 0 : std::floor(100.0 * groups[0].group.parity_rows / groups[0].group.data_rows);

  for (const frames::FoundFrame& frame : frames) {
    if (frame.header.type == format::FrameType::commit) {
      frames::survives(
          [&] { percent = format::Commit::read(frames::read_frame(archive, frame)).recovery_permyriad / 100.0; });
    }
  }
  return percent > 0 || !groups.empty() ? std::clamp(percent, 1.0, 100.0) : 0;
}

/// A passphrase must be no cheaper to guess from the new archive than from the damaged one.
KeyCost key_cost_of(const RandomAccessSource& archive, const std::vector<frames::FoundFrame>& frames) {
  KeyCost cost;
  const auto raise_to = [&cost](const format::Frame& frame) {
    format::ByteReader in{frame.payload.view()};
    const format::KeyRecord record = format::KeyRecord::read(in);
    cost = {std::max(cost.passes, record.passes), std::max(cost.memory_kibibytes, record.memory_kibibytes)};
  };

  for (const frames::FoundFrame& frame : frames) {
    if (frame.header.type == format::FrameType::key &&
        frames::survives([&] { raise_to(frames::read_frame(archive, frame)); })) {
      break;
    }
  }
  return cost;
}

/// The last commit, if every byte before its end is intact.
std::optional<frames::FoundCommit> last_sound_commit(const RandomAccessSource& archive, const Observer& observer) {
  try {
    const frames::FoundCommit last = frames::find_last_commit(archive);
    frames::verify_stored_bytes(archive, last, Reporter{{.cancel = observer.cancel}});
    return last;
  } catch (const Error& error) {
    if (!frames::may_be_damage(error) && error.code() != ErrorCode::not_an_archive) {
      throw;
    }
    return std::nullopt;
  }
}

}  // namespace

struct Repair::State {
  template <class From>
  State(const From& from, const RepairOptions& given_options, const std::string& default_name = {})
      : options{given_options},
        name{options.name.empty() ? default_name : options.name},
        reporter{options.observer},
        input{with_context(name, [&] { return frames::ArchiveInput{from}; })} {
    with_context(name, [this] { assess(input.random_access(reporter)); });
  }

  void assess(const RandomAccessSource& source) {
    damaged = &source;
    if (const auto last = last_sound_commit(source, options.observer); last && last->end() == source.size()) {
      take_original(source, source.size());
      return;
    }

    codec::ArchiveCodecs codecs{options.codecs};
    const std::vector<frames::FoundFrame> frames =
        restored.emplace(source, codecs, salvage::ScanDepth::payloads, reporter).intact_frames(reporter);
    if (frames.empty()) {
      format::Header::read(frames::read_start(*restored));
    }
    if (!restored->groups().empty()) {
      recovery_feature.require();
    }

    const auto last = restored->is_mostly_lost() ? std::nullopt : last_sound_commit(*restored, options.observer);
    outlook = restored->groups().empty() ? RepairOutlook::no_records : RepairOutlook::beyond_reach;
    parity_percent = parity_percent_of(*restored, frames);
    key_cost = key_cost_of(*restored, frames);
    if (last) {
      assess_tail(*last, frames);
    }
  }

  /// All is sound up to `last`. A finished version after it, of which something is left, takes a salvage all the same.
  void assess_tail(const frames::FoundCommit& last, const std::vector<frames::FoundFrame>& frames) {
    const bool is_harmless = frames::survives([&] { frames::check_tail(*restored, last.header); });
    if (!is_harmless && frames.back().position >= last.end()) {
      return;
    }

    tail_bytes = restored->size() - last.end();
    tail_has_frames = frames::FrameCursor{*restored, last.end()}.next().has_value();
    tail_has_entries = std::ranges::any_of(frames, [&last](const frames::FoundFrame& frame) {
      return frame.position >= last.end() && frame.header.type == format::FrameType::catalog;
    });

    take_original(*restored, is_harmless && tail_has_frames ? restored->size() : last.end());
    outlook = tail_bytes > 0 ? RepairOutlook::loose_tail : RepairOutlook::repairable;
  }

  /// The entries of an unfinished version become a version of their own, which takes the key.
  bool must_salvage() {
    if (original == nullptr || !tail_has_entries) {
      return original == nullptr;
    }
    if (is_encrypted && !options.passphrase && options.ask_passphrase) {
      options.passphrase = SelfWiping{options.ask_passphrase()};
    }
    return !is_encrypted || options.passphrase;
  }

  void take_original(const RandomAccessSource& source, std::uint64_t size_bytes) {
    crypto::Unsealer unsealer{options.passphrase, nullptr};
    catalog::declare_encryption(source, unsealer);

    is_encrypted = unsealer.is_encrypted();
    original = &source;
    original_bytes = size_bytes;
  }

  void write_original(Sink& output) const {
    if (tail_bytes > 0) {
      const char* const fate = original_bytes == original->size() ? "they are kept"
                               : tail_has_frames ? "they have frames that do not fit this archive, and are left out"
                                                 : "they hold nothing that can be read, and are left out";
      reporter.warning(fmt::format("{}\n  {}", frames::trailing_bytes(tail_bytes).what(), fate),
                       {tail_has_entries ? Remedy::salvage_tail : Remedy::none});
    }
    if (restored && restored->has_rebuilt_end()) {
      reporter.warning(std::string{salvage::rebuilt_end_caveat});
    }
    if (restored && restored->may_be_stored_in_another()) {
      reporter.archive_problem(
          {ErrorCode::damaged,
           "the bytes before the archive's header are left out; if they are the remains of another "
           "archive, then this is only one that was stored in it"});
    }
    io::copy_all(*original, original_bytes, output, reporter);
  }

  /// Calls `write` with a reader of what is left, and with the options for a new archive.
  template <class Write>
  void salvage(Write&& write) const {
    SelfWiping<WriterOptions> writing = WriterOptions{.threads = options.threads,
                                                      .recovery_percent = parity_percent,
                                                      .passphrase = options.passphrase,
                                                      .key_cost = key_cost,
                                                      .replace = options.replace,
                                                      .codecs = options.codecs,
                                                      .observer = options.observer,
                                                      .memory_bytes = options.memory_bytes};

    const auto ask = [&] {
      return writing.passphrase = SelfWiping{options.ask_passphrase ? options.ask_passphrase() : std::nullopt};
    };
    const Reader reader{*damaged, SelfWiping{ReaderOptions{.threads = options.threads,
                                                           .salvage = true,
                                                           .passphrase = options.passphrase,
                                                           .ask_passphrase = ask,
                                                           .name = name,
                                                           .codecs = options.codecs,
                                                           .observer = options.observer,
                                                           .memory_bytes = options.memory_bytes}}};
    write(reader, writing);
  }

  void protect_input_from(const os::Status& output) const {
    if (output.identity == input.identity()) {
      throw Error{ErrorCode::invalid_argument,
                  "a repair never writes to the damaged archive; give the output another name"};
    }
  }

  SelfWiping<RepairOptions> options;
  std::string name;
  Reporter reporter;

  frames::ArchiveInput input;
  const RandomAccessSource* damaged = nullptr;
  std::optional<salvage::RestoredArchive> restored;

  RepairOutlook outlook = RepairOutlook::intact;

  // If every finished version can be had byte for byte.
  const RandomAccessSource* original = nullptr;
  std::uint64_t original_bytes = 0;
  bool is_encrypted = false;
  std::uint64_t tail_bytes = 0;
  bool tail_has_frames = false;
  bool tail_has_entries = false;

  // Otherwise, for the new archive.
  double parity_percent = 0;
  KeyCost key_cost;
};

Repair::Repair(const std::filesystem::path& path, const RepairOptions& options)
    : state_{std::make_unique<State>(path, options, printable(path.string()))} {}

Repair::Repair(const RandomAccessSource& source, const RepairOptions& options)
    : state_{std::make_unique<State>(source, options)} {}

Repair::Repair(Repair&&) noexcept = default;
Repair& Repair::operator=(Repair&&) noexcept = default;
Repair::~Repair() = default;

RepairOutlook Repair::outlook() const {
  return state_->outlook;
}

void Repair::write(const std::filesystem::path& output) const {
  if (const std::optional<os::Status> status = os::try_status(output, os::Symlinks::follow)) {
    state_->protect_input_from(*status);
  }

  if (!state_->must_salvage()) {
    with_context(printable(output.string()), [&] {
      FileSink sink{output, state_->options.replace};
      state_->write_original(sink);
    });
  } else {
    state_->salvage(
        [&](const Reader& left, const WriterOptions& options) { Writer::copy_versions(left, output, options); });
  }
}

void Repair::write(Sink& output) const {
  if (output.descriptor() >= 0) {
    state_->protect_input_from(os::status_of(output.descriptor()));
  }

  if (!state_->must_salvage()) {
    state_->write_original(output);
    return;
  }

  state_->salvage(
      [&](const Reader& left, const WriterOptions& options) { Writer::copy_versions(left, output, options); });
}

}  // namespace coffret

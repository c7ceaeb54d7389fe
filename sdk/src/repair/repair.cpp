#include <coffret/repair.hpp>

#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "base/error_context.hpp"
#include "io/file_source.hpp"
#include "read/forgiving_source.hpp"
#include "read/frame_walk.hpp"
#include "read/layout.hpp"
#include "repair/group_repair.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cmath>

namespace coffret {
namespace {

/// As the last commit states it or, if all are lost, as a group has it.
double parity_percent_of(const RandomAccessSource& source, const std::vector<read::Run>& runs,
                         const std::vector<repair::SurvivingGroup>& groups) {
  double percent = groups.empty() ? 0 : std::floor(100.0 * groups[0].group.parity_rows / groups[0].group.data_rows);
  for (const read::Run& run : runs) {
    for (const read::ScannedFrame& frame : run) {
      if (frame.header.type == format::FrameType::commit) {
        read::survives(
            [&] { percent = format::Commit::read(read::read_frame(source, frame)).recovery_permyriad / 100.0; });
      }
    }
  }
  return percent > 0 || !groups.empty() ? std::clamp(percent, 1.0, 100.0) : 0;
}

/// A passphrase must be no cheaper to guess from the new archive than from the damaged one.
KeyCost key_cost_of(const RandomAccessSource& source, const std::vector<read::Run>& runs) {
  KeyCost cost;
  const auto raise_to = [&cost](const format::Frame& frame) {
    format::ByteReader in{frame.payload.view()};
    const format::KeyRecord record = format::KeyRecord::read(in);
    cost = {std::max(cost.passes, record.passes), std::max(cost.memory_kibibytes, record.memory_kibibytes)};
  };

  for (const read::Run& run : runs) {
    for (const read::ScannedFrame& frame : run) {
      if (frame.header.type == format::FrameType::key &&
          read::survives([&] { raise_to(read::read_frame(source, frame)); })) {
        return cost;
      }
    }
  }
  return cost;
}

}  // namespace

struct Repair::State {
  explicit State(const RepairOptions& given_options) : options{given_options}, reporter{options.observer} {}

  void open(const std::filesystem::path& path) {
    own_file = io::Descriptor::open(AT_FDCWD, path.string(), O_RDONLY, "cannot open");
    file = io::FileSource::try_open(own_file.get());
    if (file) {
      assess(*file);
      return;
    }

    DescriptorSource pipe{own_file.get()};
    spool.emplace().append_all(pipe, reporter);
    assess(*spool);
  }

  void assess(const RandomAccessSource& source) {
    damaged.emplace(source);
    const std::vector<read::Run> runs = read::runs_in_sequence(read::scan_runs(*damaged, reporter));
    if (runs.empty()) {
      format::Header::read(read::read_start(source));
    }

    patched.emplace(*damaged, runs);
    const std::vector<repair::SurvivingGroup> groups = repair::find_groups(*damaged, runs, reporter);
    for (const repair::SurvivingGroup& survivor : groups) {
      reporter.check_cancelled();
      repair::repair_group(survivor, *damaged, *patched);
    }

    parity_percent = parity_percent_of(*damaged, runs, groups);
    if (!find_finished_bytes()) {
      outlook = groups.empty() ? RepairOutlook::no_records : RepairOutlook::beyond_reach;
      key_cost = key_cost_of(*damaged, runs);
      return;
    }

    crypto::Unsealer unsealer{options.passphrase, nullptr};
    read::declare_encryption(*patched, unsealer);
    if (finished_bytes < patched->size()) {
      outlook = RepairOutlook::loose_tail;
    } else if (patched->differs_from_damaged()) {
      outlook = RepairOutlook::repairable;
    }
  }

  /// Returns false unless all is intact up to the last commit.
  bool find_finished_bytes() {
    try {
      const read::FoundCommit last = read::find_last_commit(*patched);
      read::verify_stored_bytes(*patched, last, Reporter{{.cancel = options.observer.cancel}});
      finished_bytes = last.end();

      // The version after it was finished too, so it is not to be left as a tail.
      read::check_is_latest(*patched, last);
      return true;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::not_an_archive) {
        throw;
      }
      return false;
    }
  }

  bool has_original() const { return outlook != RepairOutlook::beyond_reach && outlook != RepairOutlook::no_records; }

  void write_original(Sink& output) const {
    const bool is_tail_of_use = read::search_frame_in_place(*patched, finished_bytes).has_value();
    if (outlook == RepairOutlook::loose_tail) {
      reporter.notice(read::trailing_bytes(patched->size() - finished_bytes).what() +
                      std::string{is_tail_of_use ? "\n  they are kept, and --salvage reads what they hold"
                                                 : "\n  they hold nothing that can be read, and are left out"});
    }
    io::copy_all(*patched, is_tail_of_use ? patched->size() : finished_bytes, output, reporter);
  }

  /// Calls `write` with a reader of what is left, and with the options for a new archive.
  template <class Write>
  void salvage(Write&& write) const {
    WriterOptions writing{.threads = options.threads,
                          .recovery_percent = parity_percent,
                          .passphrase = options.passphrase,
                          .key_cost = key_cost,
                          .replace = options.replace,
                          .codecs = options.codecs,
                          .observer = options.observer};

    const auto ask = [&] {
      return writing.passphrase = options.ask_passphrase ? options.ask_passphrase() : std::nullopt;
    };
    const Reader reader{*patched,
                        {.threads = options.threads,
                         .salvage = true,
                         .passphrase = options.passphrase,
                         .ask_passphrase = ask,
                         .name = options.name,
                         .codecs = options.codecs,
                         .observer = options.observer}};
    write(reader, writing);
  }

  void protect_input_from(const struct stat& output) const {
    if (own_file && io::FileIdentity::of(output) == io::FileIdentity::of(io::status_of(own_file.get()))) {
      throw Error{ErrorCode::invalid_argument,
                  "a repair never writes to the damaged archive; give the output another name"};
    }
  }

  RepairOptions options;
  Reporter reporter;

  io::Descriptor own_file;
  std::optional<io::FileSource> file;
  std::optional<io::Spool> spool;
  std::optional<read::ForgivingSource> damaged;
  std::optional<repair::PatchedSource> patched;

  RepairOutlook outlook = RepairOutlook::intact;
  std::uint64_t finished_bytes = 0;
  double parity_percent = 0;
  KeyCost key_cost;
};

Repair::Repair(const std::filesystem::path& path, const RepairOptions& options)
    : state_{std::make_unique<State>(options)} {
  if (options.name.empty()) {
    state_->options.name = printable(path.string());
  }
  with_context(state_->options.name, [&] { state_->open(path); });
}

Repair::Repair(const RandomAccessSource& source, const RepairOptions& options)
    : state_{std::make_unique<State>(options)} {
  with_context(options.name, [&] { state_->assess(source); });
}

Repair::Repair(Repair&&) noexcept = default;
Repair& Repair::operator=(Repair&&) noexcept = default;
Repair::~Repair() = default;

RepairOutlook Repair::outlook() const {
  return state_->outlook;
}

void Repair::write(const std::filesystem::path& output) const {
  if (struct stat status{}; stat(output.c_str(), &status) == 0) {
    state_->protect_input_from(status);
  }

  if (state_->has_original()) {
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
    state_->protect_input_from(io::status_of(output.descriptor()));
  }

  if (state_->has_original()) {
    state_->write_original(output);
    return;
  }

  state_->salvage(
      [&](const Reader& left, const WriterOptions& options) { Writer::copy_versions(left, output, options); });
}

}  // namespace coffret

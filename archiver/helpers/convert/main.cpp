// coffret convert: settles what is to be done, with which passphrases, and whether the result may take its name.
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "commands/commands.hpp"
#include "console/remedies.hpp"
#include "export.hpp"
#include "files/archive_operand.hpp"
#include "files/foreign_format.hpp"
#include "files/output_file.hpp"
#include "import.hpp"
#include "jobs/open_archive.hpp"
#include "options/passphrase.hpp"
#include "options/writing.hpp"
#include "os/files.hpp"
#include "os/signals.hpp"
#include "output_format.hpp"
#include "program/helper_program.hpp"
#include "recoding_notes.hpp"
#include "streams/spool.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

/// Two blocks of the largest size.
constexpr std::uint64_t block_cache_bytes = std::uint64_t{130} << 20;

void refuse_options(const Arguments& arguments, std::initializer_list<std::string_view> options,
                    std::string_view need) {
  for (const std::string_view option : options) {
    if (arguments.has(option)) {
      throw UsageError{fmt::format("--{} is only for {}", option, need)};
    }
  }
}

void check_options(const Arguments& arguments, const OutputFormat& format) {
  arguments.allow_one_of({"encrypt", "decrypt"});
  arguments.allow_one_of({"new-passphrase-file", "decrypt"});

  if (format.container != OutputFormat::cft) {
    refuse_options(
        arguments,
        {"codec", "block-size", "no-solid", "no-dedup", "dictionary", "recovery", "encrypt", "new-passphrase-file"},
        "an OUTPUT that is a Coffret archive");
  }
  refuse_terminal_as_output(arguments.operands().back());
}

ReadSummary totals_of(const WriteSummary& summary) {
  return {summary.entries, summary.content_bytes};
}

class Conversion {
 public:
  Conversion(const Arguments& arguments, const OutputFormat& format, Console& console)
      : arguments_{arguments},
        format_{format},
        console_{console},
        report_{console, archive_name(arguments), arguments.has("salvage")},
        reading_{reader_options(arguments, console)},
        output_{arguments.operands().back(), arguments.has("force")},
        input_{arguments.operands().front()} {}

  void run() {
    const bool is_in_place = output_.is_same_file_as(input_.descriptor());
    if (is_in_place && (report_.salvages() || !output_.can_read_back())) {
      throw UsageError{"this would write over INPUT, with no way back; give OUTPUT another name"};
    }

    if (!output_.can_read_back()) {
      console_.reserve_output();
    }

    const ReadSummary converted = is_coffret_input() ? convert_from_coffret() : convert_from_foreign();
    report_.say_adaptations();

    if (is_in_place && console_.status() != ExitStatus::done) {
      throw UsageError{output_.name() +
                       ": left as it was, since not all of it could be kept; give OUTPUT another name"};
    }
    output_.publish();
    console_.sum_up(output_.name(), {converted.entries, converted.content_bytes, output_.written_bytes()});
  }

 private:
  /// Salvage can also find an archive that has lost its header.
  bool is_coffret_input() {
    return report_.naming_input([this] { return is_coffret(input_); }) ||
           (report_.salvages() && arguments_.operands().front().ends_with(".cft"));
  }

  bool asks_for_encryption() const { return arguments_.has("encrypt") || arguments_.has("new-passphrase-file"); }

  SelfWiping<WriterOptions> writing_options(bool is_input_encrypted) const {
    SelfWiping<WriterOptions> options = writer_options(arguments_, report_.observer());

    if (arguments_.has("new-passphrase-file") || (arguments_.has("encrypt") && !reading_.passphrase)) {
      options.passphrase = new_passphrase(arguments_, console_, output_.name(), "new-passphrase-file");
    } else if (arguments_.has("encrypt")) {
      options.passphrase = reading_.passphrase;
    } else if (is_input_encrypted && !arguments_.has("decrypt")) {
      options.passphrase = input_passphrase_();
    }
    return options;
  }

  ReadSummary convert_from_foreign() {
    const auto ask = [this] {
      // The output is begun by the time that an encrypted member comes, so encryption cannot carry over by itself.
      if (!asks_for_encryption() && !arguments_.has("decrypt")) {
        throw Error{ErrorCode::wrong_passphrase,
                    "it is encrypted\n  say what OUTPUT is to be, with --encrypt or --decrypt"};
      }
      return input_passphrase_();
    };

    std::optional<ForeignReader> reader;
    const ForeignOptions options{arguments_.operands().front(), arguments_.text("input-encoding"), ask};
    report_.naming_input([&] { reader.emplace(input_, options, report_); });

    refuse_options(arguments_, {"at"}, "an INPUT that is a Coffret archive");
    if (format_.container != OutputFormat::cft) {
      throw UsageError{"either INPUT or OUTPUT must be a Coffret archive"};
    }
    if (reading_.passphrase && !asks_for_encryption() && !arguments_.has("decrypt")) {
      throw UsageError{"for this INPUT, --passphrase-file goes with --encrypt or --decrypt"};
    }

    Writer writer{output_, writing_options(false)};
    import_members(*reader, writer, report_);
    return totals_of(writer.close());
  }

  ReadSummary convert_from_coffret() {
    refuse_options(arguments_, {"input-encoding"}, "an INPUT that is not a Coffret archive");
    const Reader reader = report_.naming_input([this] { return open_coffret_input(); });
    const ArchiveInfo info = checked_info(reader);

    if (format_.container == OutputFormat::cft) {
      return recode(reader, info);
    }

    if (info.is_encrypted && !arguments_.has("decrypt")) {
      throw UsageError{
          fmt::format("{} is encrypted, and a {} is not; --decrypt allows that", reading_.name, format_.name)};
    }
    if (info.version > 1 && !arguments_.has("at")) {
      console_.note(fmt::format("{}: only version {}, the last, is converted; --at chooses another", reading_.name,
                                info.version));
    }
    console_.expect_content(info.content_bytes);
    return export_entries(reader, output_,
                          {format_, arguments_.number("level", min_level, max_level),
                           arguments_.has("threads") ? std::optional{arguments_.threads()} : std::nullopt},
                          report_);
  }

  Reader open_coffret_input() {
    SelfWiping<ReaderOptions> options = reading_;
    options.read_ahead = options.threads != 1;
    options.cache_bytes = block_cache_bytes;
    options.observer = report_.observer();
    options.observer.on_problem = [this](const Problem& problem) {
      if (!is_listing_other_versions_) {
        report_.unreadable(problem.path, problem.error);
      }
    };

    // With --encrypt alone the file may be meant for the output, and a plain input is then no reason for alarm.
    if (arguments_.has("encrypt") && !arguments_.has("new-passphrase-file")) {
      wipe(options.passphrase);
      options.passphrase.reset();
    }
    options.ask_passphrase = input_passphrase_;

    if (input_.is_seekable() && os::seek_to_start(input_.descriptor())) {
      return Reader::from_descriptor(input_.descriptor(), options);
    }

    spool_.append_all(input_);
    return Reader{spool_, options};
  }

  /// With --at, the state of the other versions does not matter.
  ArchiveInfo checked_info(const Reader& reader) {
    is_listing_other_versions_ = arguments_.has("at");
    ArchiveInfo info = reader.info();
    is_listing_other_versions_ = false;

    std::uint64_t committed_bytes = 0;
    for (const VersionInfo& version : info.versions) {
      committed_bytes += version.stored_bytes;
    }
    if (committed_bytes < info.archive_bytes && !arguments_.has("at") && !report_.salvages()) {
      throw Error{ErrorCode::damaged,
                  reading_.name +
                      ": its last version may have lost its end\n"
                      "  --at latest converts the last whole version, and --salvage all that can be read"};
    }
    return info;
  }

  ReadSummary recode(const Reader& reader, const ArchiveInfo& info) {
    SelfWiping<WriterOptions> options = writing_options(info.is_encrypted);
    options.recovery_percent = options.recovery_percent.value_or(info.recovery_percent);

    // A passphrase must be no cheaper to guess from the new archive than from the old.
    options.key_cost = {std::max(options.key_cost.passes, info.key_cost.passes),
                        std::max(options.key_cost.memory_kibibytes, info.key_cost.memory_kibibytes)};

    // An entry that cannot be read ends the job, but data of a later release that the copy lacks is only named.
    options.observer.on_problem = [this](const Problem& problem) {
      if (problem.error.code() == ErrorCode::unsupported && problem.path == reading_.name) {
        report_.lost("", full_message(problem.error));
      } else {
        report_.unreadable(problem.path, problem.error);
      }
    };

    RecodingNotes notes{arguments_, info, reading_.name, console_};
    notes.compare_levels();
    const ReadSummary totals = copy(reader, info, options);
    notes.compare_sizes(output_.written_bytes(), *options.recovery_percent);
    return totals;
  }

  ReadSummary copy(const Reader& reader, const ArchiveInfo& info, const WriterOptions& options) {
    if (info.version > 1 && !arguments_.has("at")) {
      return totals_of(Writer::copy_versions(reader, output_, options, output_.directory()));
    }

    console_.expect_content(info.content_bytes);
    Writer writer{output_, options};
    writer.add_archive(reader);
    return totals_of(writer.close());
  }

  const Arguments& arguments_;
  OutputFormat format_;
  Console& console_;
  ConversionReport report_;
  SelfWiping<ReaderOptions> reading_;

  // The output comes first: once it holds the lock, no version can be added to an input that it is to replace.
  OutputFile output_;
  ArchiveOperand input_;
  Spool spool_;  // for a Coffret archive that comes through a pipe

  AskPassphrase input_passphrase_ =
      asking_once([this] { return reading_.passphrase ? reading_.passphrase : reading_.ask_passphrase(); });
  bool is_listing_other_versions_ = false;
};

void run_convert(const Arguments& arguments, Console& console) {
  const OutputFormat format = output_format(arguments);
  check_options(arguments, format);

  os::defer_interrupts();
  keep_as_private_as(arguments.operands().front());

  Conversion{arguments, format, console}.run();
}

}  // namespace
}  // namespace coffret::cli

int main(int argc, char** argv) {
  using namespace coffret::cli;
  return helper_main(convert_command(), run_convert, argc, argv);
}

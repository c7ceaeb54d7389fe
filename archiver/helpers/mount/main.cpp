// `coffret mount`: opens the archive, mounts it, and serves it.
#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/remedies.hpp"
#include "jobs/open_archive.hpp"
#include "os/memory.hpp"
#include "os/streams.hpp"
#include "posix/session.hpp"
#include "program/helper_program.hpp"

#include <fmt/core.h>

#include <mutex>

namespace coffret::cli::mounting {
namespace {

constexpr std::uint64_t default_cache_bytes = std::uint64_t{256} << 20;

/// Takes the reader's reports, from any thread. A status above 1 always means that nothing is mounted.
class MountReports {
 public:
  MountReports(Console& console, const ReaderOptions& options)
      : console_{console}, name_{options.name}, refuses_damage_{!options.salvage} {}

  Observer observer() {
    Observer observer = console_.notice_observer();
    observer.on_problem = [this](const Problem& found) { report(found); };
    return observer;
  }

  /// The archive has opened. Whatever is left out from now on, the rest is mounted.
  void tolerate_damage() { refuses_damage_ = false; }

  void say(const Error& error) {
    const std::scoped_lock lock{mutex_};
    console_.say(full_message(error));
  }

 private:
  void report(const Problem& found) {
    if (refuses_damage_) {
      throw Error{found.error.code(), full_message(found.error) + "\n  --salvage mounts it as it is"};
    }

    const std::scoped_lock lock{mutex_};
    console_.problem(found.path.empty() ? name_ : printable(found.path),
                     {ErrorCode::unsupported, full_message(found.error)});
  }

  Console& console_;
  std::string name_;
  bool refuses_damage_;
  std::mutex mutex_;
};

/// In the background standard input is closed, so an archive there is read through a descriptor of its own.
Reader open_for_background(const Arguments& arguments, const ReaderOptions& options) {
  if (arguments.operands().front() != "-" || os::is_terminal(os::standard_input)) {
    return open_archive(arguments, options);
  }
  return Reader::from_descriptor(os::duplicate_standard_input(), options);
}

/// Later there may be nobody to tell that one is missing, and the mount may hide its folder.
void load_codecs(const Reader& reader, const ReaderOptions& options) {
  for (const CodecInfo& codec : reader.info().codecs) {
    if (!options.codecs.find(codec.id, codec.name)) {
      const std::string text =
          fmt::format("the codec \"{}\" (id {:016x}) is not installed, so the files that need it cannot be read",
                      codec.name, codec.id);
      options.observer.on_problem({"", {ErrorCode::missing_codec, text, {Remedy::add_plugin_directory}}});
    }
  }
}

void run_mount(const Arguments& arguments, Console& console) {
  // Any thread may decode a block. With a heap for each, what one frees is of no use to the others, and memory grows
  // to twice the size of the cache.
  os::share_one_heap();

  SelfWiping<ReaderOptions> options = reader_options(arguments, console);
  options.cache_bytes = arguments.size_bytes("cache-size").value_or(default_cache_bytes);
  options.read_ahead = true;
  options.spool = true;
  MountReports reports{console, options};
  options.observer = reports.observer();

  const std::filesystem::path mount_point = mount_point_at(arguments.operands().back());
  const Reader reader = open_for_background(arguments, options);
  wipe(options);
  reports.tolerate_damage();
  load_codecs(reader, options);

  FileSystem files{reader, options.observer, [&reports](const Error& error) { reports.say(error); }};
  SessionData served{files, arguments.has("allow-other")};
  const std::string& archive = arguments.operands().front();
  Session session{served, archive == "-" ? options.name : std::filesystem::absolute(archive).string(), mount_point};

  if (console.status() != ExitStatus::done) {
    console.say(fmt::format("the rest is mounted on {}", printable(mount_point.string())));
  }
  if (!arguments.has("foreground")) {
    Session::move_to_background(static_cast<int>(console.status()));
  }
  session.serve();
}

}  // namespace
}  // namespace coffret::cli::mounting

int main(int argc, char** argv) {
  using namespace coffret::cli;
  return helper_main(mount_command(), mounting::run_mount, argc, argv);
}

#include <coffret/codec_registry.hpp>

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "codec/installation.hpp"
#include "codec/loader.hpp"
#include "codec/search_path.hpp"
#include "codec/trial_load.hpp"
#include "format/codec_ids.hpp"
#include "os/library.hpp"
#include "os/system_error.hpp"
#include "os/trust.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <mutex>
#include <set>

namespace coffret {

namespace fs = std::filesystem;

namespace {

std::vector<fs::path> libraries_in(const fs::path& directory) {
  std::vector<fs::path> libraries;
  std::error_code failure;
  for (fs::directory_iterator file{directory, failure}; !failure && file != fs::directory_iterator{};
       file.increment(failure)) {
    if (file->path().extension() == os::library_extension()) {
      libraries.push_back(file->path());
    }
  }

  const os::SystemError error{"cannot look for plugins in " + printable(directory.string()), failure};
  if (failure && !error.is_refusal()) {
    throw os::SystemError{error};
  }

  std::sort(libraries.begin(), libraries.end());
  return libraries;
}

void check_trust(const codec::PluginFolder& folder, const fs::path& library) {
  if (folder.kind == codec::PluginFolder::Kind::user) {
    os::check_is_trusted(library);
  } else if (folder.kind == codec::PluginFolder::Kind::installed) {
    os::check_is_trusted(library, codec::installation().own_file);
  }
}

/// Whether its name was free for anyone to take in release 1.0, so that a user's own codec of that name comes first.
bool gives_way_to_namesake(const Codec& codec) {
  constexpr std::uint64_t last_id_of_first_release = 6;
  return codec.id() > last_id_of_first_release && codec.id() <= format::shipped_codecs.back().id &&
         !codec.origin().empty();
}

/// Adds `codec` unless an earlier one has its id or its name.
void admit(const Codec& codec, PluginInventory& inventory) {
  for (const Codec& earlier : inventory.codecs) {
    if (earlier.id() == codec.id() || earlier.name() == codec.name()) {
      const std::string winner = earlier.origin().empty() ? "a linked-in plugin" : printable(earlier.origin());
      inventory.rejected.push_back({codec.origin(), fmt::format("duplicate: {} has the same {} and comes first", winner,
                                                                earlier.id() == codec.id() ? "id" : "name")});
      return;
    }
  }
  inventory.codecs.push_back(codec);
}

}  // namespace

Codec load_plugin(const fs::path& library) {
  // The dynamic loader would look for a name without a slash among the system's libraries.
  return codec::load_library(library.has_parent_path() ? library : "." / library);
}

/// The order of preference is: linked-in plugins; libraries named after their codec, in search order; all others.
/// The middle rank is what lets a lookup stop without loading libraries that it does not need.
struct CodecRegistry::State {
  struct Attempt {
    std::optional<Codec> codec;
    std::string failure;
  };

  std::vector<codec::PluginFolder> folders;
  std::vector<fs::path> search_path;
  std::vector<Codec> linked_in;
  std::mutex mutex;
  std::map<fs::path, Attempt> attempts;
  std::set<fs::path> tried;  // in the probe

  /// Rejects those of a folder's libraries that are not safe to load. It comes before `load`.
  void screen(const codec::PluginFolder& folder, const std::vector<fs::path>& libraries, bool with_trial) {
    const std::scoped_lock lock{mutex};

    std::vector<fs::path> untried;
    for (const fs::path& library : libraries) {
      try {
        if (!attempts.contains(library) && !tried.contains(library)) {
          check_trust(folder, library);
          untried.push_back(library);
        }
      } catch (const Error& error) {
        attempts[library].failure = error.what();
      }
    }

    if (with_trial) {
      for (const auto& [library, cause] : codec::find_fatal_libraries(untried)) {
        attempts[library].failure = cause;
      }
      tried.insert(untried.begin(), untried.end());
    }
  }

  std::vector<fs::path> screened_libraries_in(const codec::PluginFolder& folder) {
    std::vector<fs::path> libraries = libraries_in(folder.path);
    screen(folder, libraries, true);
    return libraries;
  }

  const Attempt& load(const fs::path& library) {
    const std::scoped_lock lock{mutex};
    if (const auto known = attempts.find(library); known != attempts.end()) {
      return known->second;
    }

    Attempt attempt;
    try {
      attempt.codec = codec::load_library(library);
    } catch (const Error& error) {
      // The machine's failure is no verdict on the library, and the next attempt may succeed.
      if (error.code() == ErrorCode::system) {
        throw;
      }
      attempt.failure = error.what();
    }
    return attempts.emplace(library, std::move(attempt)).first->second;
  }

  using IsWanted = std::function<bool(const Codec&)>;

  /// Loads no library but those of that name.
  std::optional<Codec> find_named(std::string_view likely_name, const IsWanted& is_wanted) {
    if (const auto found = std::find_if(linked_in.begin(), linked_in.end(), is_wanted); found != linked_in.end()) {
      return *found;
    }

    if (format::is_valid_codec_name(likely_name)) {
      for (const codec::PluginFolder& folder : folders) {
        const fs::path library = folder.path / fmt::format("{}.so", likely_name);
        if (std::error_code ignored; !fs::exists(library, ignored)) {
          continue;
        }

        // A trial would double the start-up of every command, and the job that needs this one fails with it anyway.
        screen(folder, {library}, folder.kind != codec::PluginFolder::Kind::installed);

        const Attempt& attempt = load(library);
        if (attempt.codec && attempt.codec->name() == likely_name && is_wanted(*attempt.codec)) {
          return attempt.codec;
        }
      }
    }
    return std::nullopt;
  }

  std::optional<Codec> find(std::string_view likely_name, const IsWanted& is_wanted) {
    const std::optional<Codec> named = find_named(likely_name, is_wanted);
    return named ? named : find_in_any_library(is_wanted, true);
  }

  std::optional<Codec> find_in_any_library(const IsWanted& is_wanted, bool with_installed) {
    for (const codec::PluginFolder& folder : folders) {
      if (folder.kind == codec::PluginFolder::Kind::installed && !with_installed) {
        continue;
      }

      for (const fs::path& library : screened_libraries_in(folder)) {
        if (const Attempt& attempt = load(library); attempt.codec && is_wanted(*attempt.codec)) {
          return attempt.codec;
        }
      }
    }
    return std::nullopt;
  }
};

CodecRegistry::CodecRegistry() : CodecRegistry{RegistryOptions{}} {}

CodecRegistry::CodecRegistry(const RegistryOptions& options) : state_{std::make_shared<State>()} {
  state_->folders = codec::build_search_path(options);
  for (const codec::PluginFolder& folder : state_->folders) {
    state_->search_path.push_back(folder.path);
  }

  for (const coffret_plugin_entry_function entry : options.static_plugins) {
    try {
      state_->linked_in.push_back(codec::load_static(entry));
    } catch (const Error& error) {
      throw error.within("a linked-in plugin is unusable");
    }
  }
}

std::optional<Codec> CodecRegistry::find(std::string_view name) const {
  const auto has_the_name = [name](const Codec& codec) { return codec.name() == name; };
  std::optional<Codec> found = state_->find(name, has_the_name);

  if (found && gives_way_to_namesake(*found)) {
    return state_->find_in_any_library(has_the_name, false).value_or(*found);
  }
  return found;
}

std::optional<Codec> CodecRegistry::find(std::uint64_t id, std::string_view likely_name) const {
  return state_->find(likely_name, [id](const Codec& codec) { return codec.id() == id; });
}

std::optional<Codec> CodecRegistry::find_shipped(std::string_view name) const {
  const auto* const shipped = std::ranges::find(format::shipped_codecs, name, &format::ReservedCodec::name);
  if (shipped == format::shipped_codecs.end()) {
    return std::nullopt;
  }
  return state_->find_named(name, [shipped](const Codec& codec) { return codec.id() == shipped->id; });
}

Codec CodecRegistry::get(std::string_view name) const {
  if (std::optional<Codec> found = find(name)) {
    return *std::move(found);
  }

  throw Error{
      ErrorCode::missing_codec,
      fmt::format("the codec \"{}\" is not installed{}", printable(name), codec::missing_codec_advice(*this, name)),
      {Remedy::add_plugin_directory}};
}

PluginInventory CodecRegistry::inventory() const {
  PluginInventory inventory;
  std::vector<Codec> preferred = state_->linked_in;
  std::vector<Codec> misnamed;

  for (const codec::PluginFolder& folder : state_->folders) {
    for (const fs::path& library : state_->screened_libraries_in(folder)) {
      const State::Attempt& attempt = state_->load(library);
      if (attempt.codec) {
        (library.stem() == attempt.codec->name() ? preferred : misnamed).push_back(*attempt.codec);
      } else {
        inventory.rejected.push_back({library, attempt.failure});
      }
    }
  }

  preferred.insert(preferred.end(), misnamed.begin(), misnamed.end());
  std::stable_partition(preferred.begin(), preferred.end(), std::not_fn(gives_way_to_namesake));
  for (const Codec& codec : preferred) {
    admit(codec, inventory);
  }

  std::sort(inventory.codecs.begin(), inventory.codecs.end(),
            [](const Codec& left, const Codec& right) { return left.name() < right.name(); });
  return inventory;
}

const std::vector<fs::path>& CodecRegistry::search_path() const {
  return state_->search_path;
}

}  // namespace coffret

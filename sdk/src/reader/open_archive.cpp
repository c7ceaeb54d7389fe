#include "reader/open_archive.hpp"

#include "frames/tail.hpp"
#include "io/file_source.hpp"

namespace coffret::reader {
namespace {

using SharedVersions = std::shared_ptr<const VersionList>;
using Open = std::function<std::unique_ptr<AnyReader>(const SharedVersions&)>;

Error pointing_to_salvage(const Error& error) {
  const bool may_help = error.code() == ErrorCode::damaged && error.remedy().action == Remedy::none;
  return may_help ? Error{error.code(), error.what(), {Remedy::salvage}} : error;
}

std::unique_ptr<AnyReader> open_wanted_version(const SharedVersions& versions, ReadContext& context) {
  if (context.unsealer.is_locked()) {
    return std::make_unique<AnyReader>(LockedReader{versions});
  }
  return std::make_unique<AnyReader>(std::in_place_type<IndexedReader>, versions, context);
}

/// What follows the last commit does not matter to a version that is asked for by its number, and is there.
void check_tail(const VersionList& versions, const ReaderOptions& options) {
  if (options.version.value_or(latest_version) > versions.last_number()) {
    frames::check_tail(versions.source(), versions.commit_of(versions.last_number()).header);
  }
}

/// Calls `open` with the versions of `source`, which may be `known` already. If that meets damage, calls it once more
/// with those of the restored archive.
std::unique_ptr<AnyReader> open_or_restore(const RandomAccessSource& source, const SharedVersions& known,
                                           const std::shared_ptr<salvage::ParityFallback>& fallback,
                                           const ReadContext& context, const Open& open) {
  std::unique_ptr<AnyReader> opened;
  bool has_rebuilt_end = false;
  const auto open_restored = [&](const salvage::RestoredArchive& restored) {
    has_rebuilt_end = restored.has_rebuilt_end();
    const auto versions = std::make_shared<const CommittedVersions>(restored, fallback);
    opened = open(versions);

    // Where bytes have moved, a tail may be the remains of a version whose frames could not be placed.
    if (restored.has_moved_bytes() && versions->tail_bytes() > 0) {
      format::fail_damaged("the last version cannot be restored");
    }
  };

  try {
    return open(known ? known : std::make_shared<const CommittedVersions>(source, fallback));
  } catch (const Error& error) {
    const bool has_lost_header = error.code() == ErrorCode::not_an_archive && salvage::may_have_lost_header(source);
    if (!has_lost_header && !frames::may_be_damage(error)) {
      throw;
    }

    const Error damage = has_lost_header ? Error{ErrorCode::damaged, "the archive's header is lost"} : error;
    if (!fallback || !fallback->retry(damage, "what can be restored is read", open_restored)) {
      throw pointing_to_salvage(damage);
    }
  }

  if (has_rebuilt_end) {
    context.warn(std::string{salvage::rebuilt_end_caveat});
  }
  return opened;
}

std::unique_ptr<AnyReader> open_random_access(const RandomAccessSource& source, ReadContext& context) {
  const ReaderOptions& options = context.options;
  if (options.salvage) {
    return open_wanted_version(std::make_shared<const SalvagedVersions>(source, context), context);
  }

  // Without an observer, the report of the damage would be thrown anyway.
  const auto fallback = options.observer.on_problem
                            ? std::make_shared<salvage::ParityFallback>(source, options.codecs, options.observer.cancel)
                            : nullptr;

  return open_or_restore(source, nullptr, fallback, context, [&](const SharedVersions& versions) {
    check_tail(*versions, options);

    catalog::declare_encryption(versions->source(), context.unsealer);
    if (context.unsealer.is_locked() && (!options.allow_locked || context.unsealer.passphrase() != nullptr)) {
      catalog::unlock_archive(versions->source(), context.unsealer);
    }
    return open_wanted_version(versions, context);
  });
}

bool needs_random_access(ByteView start, ReadContext& context) {
  const ReaderOptions& options = context.options;
  return options.spool || options.salvage || options.version ||
         (options.allow_locked && format::Header::read(start).features.is_encrypted() &&
          context.unsealer.passphrase() == nullptr);
}

}  // namespace

std::unique_ptr<AnyReader> open_archive(frames::ArchiveInput& input, ReadContext& context) {
  Bytes start;
  if (Source* const stream = input.stream()) {
    start.resize(format::Header::size_bytes);
    start.resize(io::read_fully(*stream, start));
    if (!needs_random_access(start, context)) {
      return std::make_unique<AnyReader>(std::in_place_type<StreamedReader>, *stream, start, context);
    }
  }
  return open_random_access(input.random_access(context.reporter, start), context);
}

std::unique_ptr<AnyReader> open_other_version(const SharedVersions& versions, ReadContext& context) {
  if (versions->survivors() != nullptr) {
    return open_wanted_version(versions, context);
  }

  const auto fallback = versions->fallback() != nullptr ? versions->fallback()->shared_from_this() : nullptr;
  return open_or_restore(versions->source(), versions, fallback, context, [&](const SharedVersions& found) {
    check_tail(*found, context.options);
    return open_wanted_version(found, context);
  });
}

}  // namespace coffret::reader

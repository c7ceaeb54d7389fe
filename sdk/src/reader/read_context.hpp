// ReadContext is what every kind of reader has, however the archive is read: the options, the codecs and the key.
#pragma once

#include <coffret/reader.hpp>

#include "base/reporter.hpp"
#include "codec/archive_codecs.hpp"
#include "crypto/unsealer.hpp"

namespace coffret::reader {

struct ReadContext {
  /// `default_name` stands in if the options give the archive none.
  explicit ReadContext(const ReaderOptions& given, const std::string& default_name = {})
      : options{given},
        reporter{options.observer},
        codecs{options.codecs, options.memory_bytes},
        unsealer{options.passphrase, options.ask_passphrase} {
    wipe(options);
    codecs.allow_large_blocks(false);
    if (options.name.empty()) {
      options.name = default_name;
    }
  }

  void warn(const std::string& text, Remedy remedy = {}) const {
    reporter.warning(options.name.empty() ? text : options.name + ": " + text, remedy);
  }

  SelfWiping<ReaderOptions> options;  ///< without the passphrase
  Reporter reporter;
  codec::ArchiveCodecs codecs;
  crypto::Unsealer unsealer;
};

}  // namespace coffret::reader

// Suggesting the nearest name in an archive for a PATH that selects nothing.
#pragma once

#include <coffret/reader.hpp>

#include "console/console.hpp"

namespace coffret::cli {

/// The console makes them while this lives. They come from the open reader, so no passphrase has to be kept for them.
class EntrySuggestions {
 public:
  EntrySuggestions(const Reader& reader, Console& console);
  EntrySuggestions(const EntrySuggestions&) = delete;
  EntrySuggestions& operator=(const EntrySuggestions&) = delete;
  ~EntrySuggestions();

 private:
  std::string advise(const Error& error, const std::string& path);

  const Reader& reader_;
  Console& console_;
  Console::Adviser other_adviser_;
  unsigned count_ = 0;
};

}  // namespace coffret::cli

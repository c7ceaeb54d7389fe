// Decoding a text file that an editor may have saved as UTF-16 or UTF-32, or with a byte-order mark.
#pragma once

#include <coffret/bytes.hpp>
#include <coffret/encryption.hpp>

#include <string>

namespace coffret::cli {

/// Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Any other bytes stay as they are.
/// Throws ErrorCode::invalid_argument if the text is not what its mark says. It may be a passphrase, so no copy is
/// left.
SelfWiping<std::string> decode_saved_text(ByteView saved);

/// Whether it starts with the byte-order mark of UTF-16 or UTF-32.
bool is_marked_as_wide(ByteView saved);

}  // namespace coffret::cli

#include "os/system_error.hpp"

#include "os/posix/conventions.hpp"

#include <algorithm>
#include <array>

namespace coffret::os {

bool SystemError::is_exhaustion() const {
  constexpr std::array numbers{ENOSPC, EDQUOT, EMFILE, ENFILE, ENOMEM};
  return std::ranges::count(numbers, cause_.value()) > 0;
}

bool SystemError::is_refusal() const {
  constexpr std::array numbers{EACCES, EPERM,  ENOENT, EEXIST, ENOTDIR, EISDIR, ENOTEMPTY, ENAMETOOLONG,
                               ELOOP,  EILSEQ, EMLINK, EXDEV,  EBUSY,   ENOLCK, ETXTBSY};
  return is_unsupported(cause_.value()) || std::ranges::count(numbers, cause_.value()) > 0;
}

/// Besides EIO: what file systems give for a failed checksum or a corrupt structure, and a disk for a medium error.
bool SystemError::is_medium_error() const {
  constexpr std::array numbers{EIO, EBADMSG, EUCLEAN, ENODATA, EILSEQ};
  return std::ranges::count(numbers, cause_.value()) > 0;
}

}  // namespace coffret::os

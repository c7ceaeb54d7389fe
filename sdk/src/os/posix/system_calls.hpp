// The calls that can fail in ways worth testing. This folder makes them through `sys::`, so that the tests can build it
// a second time with their own version of this header, and make any one of them misbehave (tests/faults).
#pragma once

#include <dirent.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cstdio>

namespace coffret::os::sys {

using ::close, ::fallocate, ::flock, ::fsync, ::ftruncate, ::openat, ::pread, ::pwrite, ::read, ::write;
using ::fchmod, ::fchown, ::fgetxattr, ::flistxattr, ::fremovexattr, ::fsetxattr, ::fstatat, ::futimens, ::utimensat;
using ::getgrnam_r, ::getpwnam_r;
using ::linkat, ::mkdirat, ::mknodat, ::readdir, ::renameat2, ::symlinkat, ::unlinkat;

}  // namespace coffret::os::sys

// Takes the place of sdk/src/os/posix/system_calls.hpp in the library with faults, and declares the same calls.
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

decltype(::close) close;
decltype(::fallocate) fallocate;
decltype(::fchmod) fchmod;
decltype(::fchown) fchown;
decltype(::fgetxattr) fgetxattr;
decltype(::flistxattr) flistxattr;
decltype(::flock) flock;
decltype(::fremovexattr) fremovexattr;
decltype(::fsetxattr) fsetxattr;
decltype(::fstatat) fstatat;
decltype(::fsync) fsync;
decltype(::ftruncate) ftruncate;
decltype(::futimens) futimens;
decltype(::getgrnam_r) getgrnam_r;
decltype(::getpwnam_r) getpwnam_r;
decltype(::linkat) linkat;
decltype(::mkdirat) mkdirat;
decltype(::mknodat) mknodat;
decltype(::pread) pread;
decltype(::pwrite) pwrite;
decltype(::read) read;
decltype(::readdir) readdir;
decltype(::renameat2) renameat2;
decltype(::symlinkat) symlinkat;
decltype(::unlinkat) unlinkat;
decltype(::utimensat) utimensat;
decltype(::write) write;
int openat(int directory, const char* name, int flags, mode_t mode);

}  // namespace coffret::os::sys

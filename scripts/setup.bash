# Sourced by the other scripts: the Debian 12 packages that Coffret needs, and how to install them and build.
# shellcheck shell=bash

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")

declare -A packages_for=(
  [build]="g++ make cmake pkg-config libboost-program-options-dev libxxhash-dev libzstd-dev libfmt-dev
           libutf8proc-dev libsodium-dev libisal-dev nlohmann-json3-dev zlib1g-dev libarchive-dev libfuse3-dev
           liblz4-dev liblzma-dev libbz2-dev nettle-dev libdivsufsort-dev"
  [test]="libgtest-dev libgmock-dev librapidcheck-dev python3 ncompress libgif-dev libtiff-dev
          libsimde-dev python3-xxhash python3-zstandard
          file fish fuse3 groff-base zsh abigail-tools git libarchive-tools zip unzip 7zip clang rustc
          cpio bzip2 xz-utils zstd lz4"
  [sanitize]="clang libclang-rt-dev llvm"
  [lint]="clang-format clang-tidy shellcheck flake8 mypy"
  [bench]="libtiff-dev ncompress python3 time zstd squashfs-tools squashfuse fuse3 par2 lz4 zip unzip 7zip bzip3 libbzip3-dev"
  [corpus]="xz-utils"
  [package]="dpkg-dev file"
  [aarch64]="g++-aarch64-linux-gnu qemu-user"
)

say() {
  echo "${0##*/}: $*" >&2
}

# Runs a command without input, and shows its output only if it fails.
quietly() {
  local output
  if ! output=$("$@" 2>&1 </dev/null); then
    echo "$output" >&2
    say "this failed: $*"
    return 1
  fi
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    say "this takes root, and sudo is not installed"
    return 1
  fi
}

# One unreachable source fails the update, though the others may have all that is needed.
update_package_lists() {
  quietly as_root apt-get update || say "going on with the package lists as they are"
}

# install_packages PURPOSE... installs those packages of `packages_for` that are missing.
install_packages() {
  local purpose package wanted=() missing=()
  for purpose in "$@"; do
    for package in ${packages_for[$purpose]}; do
      wanted+=("$package")
    done
  done

  if ! command -v dpkg-query >/dev/null; then
    say "this is not Debian, so its equivalents of these must be installed already: ${wanted[*]}"
    return
  fi

  for package in "${wanted[@]}"; do
    if [[ $(dpkg-query --show --showformat='<${db:Status-Status}>' "$package" 2>/dev/null) != *"<installed>"* ]]; then
      missing+=("$package")
    fi
  done

  if ((${#missing[@]} > 0)); then
    say "installing with apt-get: ${missing[*]}"
    update_package_lists
    quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "${missing[@]}"
  fi
}

# No preset names a generator, so a build folder keeps the one that made it.
configure_preset() {
  quietly cmake -S "$root" --preset "$1"
}

build_jobs() {
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

#include <coffret/io.hpp>

#include "io/descriptor.hpp"

#include <fcntl.h>

namespace coffret {
namespace {

/// A larger pipe means fewer switches between its two ends. Anything else refuses, which does no harm.
void widen_pipe(int descriptor) {
  constexpr int pipe_bytes = 1 << 20;
  if (const int present = fcntl(descriptor, F_GETPIPE_SZ); present >= 0 && present < pipe_bytes) {
    fcntl(descriptor, F_SETPIPE_SZ, pipe_bytes);
  }
}

}  // namespace

DescriptorSource::DescriptorSource(int descriptor) : descriptor_{descriptor} {
  widen_pipe(descriptor);
}

std::size_t DescriptorSource::read(ByteSpan buffer) {
  return io::read_some(descriptor_, buffer);
}

DescriptorSink::DescriptorSink(int descriptor) : descriptor_{descriptor} {
  widen_pipe(descriptor);
}

void DescriptorSink::write(ByteView bytes) {
  io::write_all(descriptor_, bytes);
}

}  // namespace coffret

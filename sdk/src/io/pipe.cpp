#include <coffret/io.hpp>

#include "os/descriptor.hpp"

namespace coffret {

DescriptorSource::DescriptorSource(int descriptor) : descriptor_{descriptor} {
  os::widen_pipe(descriptor);
}

std::size_t DescriptorSource::read(ByteSpan buffer) {
  return os::read_some(descriptor_, buffer);
}

DescriptorSink::DescriptorSink(int descriptor) : descriptor_{descriptor} {
  os::widen_pipe(descriptor);
}

void DescriptorSink::write(ByteView bytes) {
  os::write_all(descriptor_, bytes);
}

}  // namespace coffret

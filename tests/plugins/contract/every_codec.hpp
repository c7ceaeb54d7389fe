// The fixture that runs a test once for each plugin library of the build.
#pragma once

#include <coffret/codec_registry.hpp>

#include <gtest/gtest.h>

namespace coffret::test {

CodecRegistry built_libraries();

class EveryCodec : public testing::TestWithParam<const char*> {
 protected:
  const Codec codec = built_libraries().get(GetParam());
};

}  // namespace coffret::test

#include <gtest/gtest.h>

#include <cstdlib>

int main(int argc, char** argv) {
  // Property tests draw the same cases on every run, unless the caller sets RC_PARAMS.
  setenv("RC_PARAMS", "seed=20261221", /*overwrite=*/0);

  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}

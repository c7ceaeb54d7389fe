#include <coffret/encryption.hpp>

#include <coffret/writer.hpp>

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

TEST(Wipe, ClearsAlsoWhatLiesPastTheEndOfTheString) {
  for (std::string secret : {std::string{"short secret"}, std::string(100, 's')}) {
    const std::string_view room = secret;
    secret.resize(2);
    wipe(secret);

    EXPECT_EQ(secret, "");
    EXPECT_EQ(room, std::string(room.size(), '\0'));
  }
}

TEST(Wipe, LeavesOptionsThatCannotWriteInClear) {
  WriterOptions options{.passphrase = "secret"};
  wipe(options);

  MemorySink sink;
  EXPECT_THROW(Writer(sink, options), Error);
}

}  // namespace
}  // namespace coffret::test

// What our own codecs promise beyond the rules of "coffret plugin check".
#include "plugins/contract/every_codec.hpp"
#include "support/errors.hpp"

#include <sstream>

namespace coffret::test {
namespace {

TEST_P(EveryCodec, HasABoundInProportionToTheLargestBlock) {
  const std::size_t bound = Coder{codec}.bound(COFFRET_PLUGIN_MAX_BLOCK_BYTES);
  EXPECT_GT(bound, COFFRET_PLUGIN_MAX_BLOCK_BYTES);
  EXPECT_LT(bound, COFFRET_PLUGIN_MAX_BLOCK_BYTES / 16 * 17);
}

TEST_P(EveryCodec, RefusesToTrainOnNothing) {
  const ErrorCode refusal = codec.supports_dictionaries() ? ErrorCode::unsupported : ErrorCode::invalid_argument;
  EXPECT_TRUE(fails_with(refusal, codec.name(), [this] { Dictionary::train(codec, {}); }));
}

TEST_P(EveryCodec, RefusesAListedValueOnlyIfItIsForAStreamFormat) {
  for (const CodecOption& option : codec.options()) {
    std::istringstream words{option.allowed_values};

    for (std::string word; words >> word;) {
      try {
        if (word != "to") {
          Coder{codec, {.options = {{option.name, word.substr(0, word.find(','))}}}}.encode({});
        }
      } catch (const Error& error) {
        EXPECT_NE(std::string_view{error.what()}.find("format="), std::string_view::npos) << error.what();
      }
    }
  }
}

}  // namespace
}  // namespace coffret::test

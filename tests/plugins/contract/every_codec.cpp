#include "plugins/contract/every_codec.hpp"

#include "built_plugins.hpp"

namespace coffret::test {

INSTANTIATE_TEST_SUITE_P(, EveryCodec, testing::ValuesIn(built_plugin_names),
                         [](const auto& instance) { return std::string{instance.param}; });

CodecRegistry built_libraries() {
  return CodecRegistry{{.plugin_directories = {built_plugin_directory}, .search_standard_directories = false}};
}

}  // namespace coffret::test

// libFuzzer's entry points. COFFRET_FUZZ_TARGET names the target, whose seeds go to the folder COFFRET_FUZZ_SEEDS.
#include "built_plugins.hpp"
#include "fuzz/target.hpp"

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

namespace coffret::fuzz {

const CodecRegistry& codecs() {
  static const CodecRegistry registry{
      {.search_standard_directories = false,
       .static_plugins = {test::built_plugin_entries.begin(), test::built_plugin_entries.end()}}};
  return registry;
}

void expect(bool condition, const char* rule) {
  if (!condition) {
    std::fprintf(stderr, "broken: %s\n", rule);
    std::abort();
  }
}

namespace {

const Target& chosen_target() {
  static const Target target = [] {
    const char* variable = std::getenv("COFFRET_FUZZ_TARGET");
    expect(variable != nullptr, "COFFRET_FUZZ_TARGET is set");

    const std::string_view name = variable;
    return name == "container" ? container_target() : name == "streams" ? streams_target() : codec_target(name);
  }();
  return target;
}

}  // namespace
}  // namespace coffret::fuzz

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  if (const char* folder = std::getenv("COFFRET_FUZZ_SEEDS")) {
    int number = 0;
    for (const coffret::Bytes& seed : coffret::fuzz::chosen_target().seeds()) {
      std::ofstream{std::string{folder} + "/seed-" + std::to_string(++number), std::ios::binary}
          << coffret::view_as_text(seed);
    }
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  coffret::fuzz::chosen_target().run({data, size});
  return 0;
}

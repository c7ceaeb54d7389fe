#include "c_api/support.hpp"
#include "support/scratch_directory.hpp"

namespace coffret::test {
namespace {

TEST(Observer, HearsOfEachGlobThatExcludedNothing) {
  ScratchDirectory scratch;
  scratch.write("in/a.o", "object");

  Strings unused;
  const coffret_observer observer{.struct_size = sizeof observer,
                                  .state = &unused,
                                  .on_unused_exclude = [](void* state, const char* pattern) -> coffret_status {
                                    static_cast<Strings*>(state)->emplace_back(pattern);
                                    return COFFRET_OK;
                                  }};
  const coffret_writer_options options{.struct_size = sizeof options, .observer = &observer};
  const char* const exclude[] = {"*.c", "*.o", "a.*", nullptr};
  const coffret_tree_options tree{.struct_size = sizeof tree, .directory = scratch.path().c_str(), .exclude = exclude};

  CWriter writer;
  ASSERT_OK(coffret_writer_create((scratch / "a.cft").c_str(), &options, writer.out()));
  ASSERT_OK(coffret_writer_add_tree(writer, "in", &tree));
  EXPECT_EQ(unused, Strings{"*.c"});
}

}  // namespace
}  // namespace coffret::test

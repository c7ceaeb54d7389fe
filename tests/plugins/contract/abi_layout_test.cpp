#include "plugins/contract/abi_layout.h"

#include <gtest/gtest.h>

#include <span>

namespace coffret::test {
namespace {

TEST(Abi, HasTheLayoutAndTheNumbersOfItsSpecification) {
  if (sizeof(void*) != 8) {
    GTEST_SKIP() << "the specification gives the layout for LP64";
  }

  for (const abi_fact& fact : std::span{&abi_facts[0], abi_fact_count}) {
    EXPECT_EQ(fact.compiled, fact.specified) << fact.subject;
  }
}

}  // namespace
}  // namespace coffret::test

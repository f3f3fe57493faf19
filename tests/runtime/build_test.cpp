#include "proto/build.hpp"

#include <gmock/gmock.h>

namespace nashnet {
namespace {

using testing::HasSubstr;
using testing::Optional;

TEST(Builds, DifferByReleaseOrByArithmetic) {
  wire::Build other = this_build();
  EXPECT_EQ(describe_mismatch(other), std::nullopt);
  other.set_arithmetic(other.arithmetic() + 1);
  EXPECT_THAT(describe_mismatch(other), Optional(HasSubstr("rounds pow")));
  other.set_release("0.9");
  EXPECT_THAT(describe_mismatch(other), Optional(HasSubstr("runs release 0.9")));
  EXPECT_THAT(describe_mismatch({}), Optional(HasSubstr("does not report its release")));
}

}  // namespace
}  // namespace nashnet

#include "agent/placement.hpp"

#include <gtest/gtest.h>

#include <set>

namespace nashnet {
namespace {

std::set<std::size_t> own_cores() {
  cpu_set_t cores{};
  ::sched_getaffinity(0, sizeof cores, &cores);
  std::set<std::size_t> list;
  for (std::size_t core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &cores)) list.insert(core);
  }
  return list;
}

TEST(Placement, ManyAgentsTakeOneCoreEachAndLeaveNoneIdle) {
  const std::set<std::size_t> given = own_cores();
  const std::size_t players = 4 * given.size();
  std::multiset<std::size_t> taken;
  for (PlayerIndex player = 0; player < players; ++player) {
    const Placement placement(player, players);
    placement.take();
    taken.merge(own_cores());
    placement.release();
    ASSERT_EQ(own_cores(), given);
  }
  EXPECT_EQ(taken.size(), players);
  for (const std::size_t core : given) EXPECT_EQ(taken.count(core), 4);
}

TEST(Placement, WithCoresToSpareNoAgentIsConfined) {
  const std::set<std::size_t> given = own_cores();
  const Placement placement(0, 2 * given.size());
  placement.take();
  EXPECT_EQ(own_cores(), given);
  placement.release();
}

TEST(Placement, GivesThePolicyBack) {
  if (::sched_getscheduler(0) != SCHED_OTHER) GTEST_SKIP() << "the tests run under another policy";
  const Placement placement(0, 1);
  placement.take();
  EXPECT_EQ(::sched_getscheduler(0), SCHED_BATCH);
  placement.release();
  EXPECT_EQ(::sched_getscheduler(0), SCHED_OTHER);
}

}  // namespace
}  // namespace nashnet

#include "agent/cpu_affinity.hpp"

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

TEST(CpuAffinity, ManyAgentsTakeOneCoreEachAndLeaveNoneIdle) {
  const std::set<std::size_t> given = own_cores();
  const std::size_t players = 4 * given.size();
  std::multiset<std::size_t> taken;
  for (PlayerIndex player = 0; player < players; ++player) {
    const CpuAffinity affinity(player, players);
    affinity.apply();
    taken.merge(own_cores());
    affinity.release();
    ASSERT_EQ(own_cores(), given);
  }
  EXPECT_EQ(taken.size(), players);
  for (const std::size_t core : given) EXPECT_EQ(taken.count(core), 4);
}

TEST(CpuAffinity, WithCoresToSpareNoAgentIsConfined) {
  const std::set<std::size_t> given = own_cores();
  const CpuAffinity affinity(0, 2 * given.size());
  affinity.apply();
  EXPECT_EQ(own_cores(), given);
  affinity.release();
}

TEST(CpuAffinity, GivesThePolicyBack) {
  if (::sched_getscheduler(0) != SCHED_OTHER) GTEST_SKIP() << "the tests run under another policy";
  const CpuAffinity affinity(0, 1);
  affinity.apply();
  EXPECT_EQ(::sched_getscheduler(0), SCHED_BATCH);
  affinity.release();
  EXPECT_EQ(::sched_getscheduler(0), SCHED_OTHER);
}

}  // namespace
}  // namespace nashnet

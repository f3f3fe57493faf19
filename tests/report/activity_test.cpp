#include <gmock/gmock.h>

#include <atomic>
#include <future>

#include "formats/scenario/scenario_file.hpp"
#include "report/activity_reporter.hpp"

namespace nashnet {
namespace {

using namespace std::chrono_literals;

TEST(ActivityReporter, TellsHowFarALongPhaseHasCome) {
  std::promise<std::string> first;
  std::atomic_flag has_told;
  ActivityReporter reporter(1ms, [&](const std::string& text) {
    if (!has_told.test_and_set()) first.set_value(text);
  });
  reporter.set({"compiling", 3, 10});
  std::future<std::string> told = first.get_future();
  ASSERT_EQ(told.wait_for(30s), std::future_status::ready);
  EXPECT_THAT(told.get(), testing::MatchesRegex("compiling: 3 of 10 in .* s so far"));
}

TEST(ActivityReporter, IsSilentAboutAShortPhaseAndDoesNotDelayTheEnd) {
  ActivityReporter reporter(24h, [](const std::string& text) { ADD_FAILURE() << text; });
  reporter.set({"reading"});
  EXPECT_EQ(reporter.set({}).name, "reading");
}

struct ActivityLog final : Logger {
  Activity set_activity(Activity activity) override {
    seen.push_back(fmt::format("{} {}/{}", activity.name, activity.done, activity.total));
    return std::exchange(current, activity);
  }

  Activity current;
  std::vector<std::string> seen;
};

TEST(Phases, OfLoadingAreCountedAndEnd) {
  ActivityLog log;
  load_scenario({.file = "game.yaml",
                 .text = "game: {cost: 'x[i]^2'}",
                 .topology = "graph.dot",
                 .topology_text = "digraph { 1 -> 2 -> 3 -> 1 }"},
                &log);
  EXPECT_THAT(log.seen, testing::Contains("compiling the costs 2/3"));
  EXPECT_EQ(log.current.name, "");
}

}  // namespace
}  // namespace nashnet

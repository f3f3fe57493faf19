// A coordinator that is far from its players, on a simulated clock.

#include <gtest/gtest.h>

#include <deque>

#include "coordinator/inline_executor.hpp"
#include "tests/runtime/simulation.hpp"

namespace nashnet {
namespace {

constexpr Seconds kRoundTime{0.0002};
constexpr Seconds kStep{0.001};

/// Plays every batch as soon as it is granted, and holds its result back for as long as the rounds
/// and the way there and back would take.
class DistantExecutor final : public Executor {
 public:
  DistantExecutor(const Scenario& scenario, const Costs& costs, Seconds round_trip)
      : players_(scenario, costs), round_trip_(round_trip) {}

  void restore(Reconfiguration reconfiguration, const Snapshot& snapshot) override {
    ++restores;
    open_epoch(reconfiguration.round);
    players_.restore(std::move(reconfiguration), snapshot);
  }
  void reconfigure(Reconfiguration reconfiguration) override {
    EXPECT_EQ(played_, reconfiguration.round);
    open_epoch(reconfiguration.round);
    players_.reconfigure(std::move(reconfiguration));
  }
  void grant(std::span<const RoundBatch> batches) override {
    players_.grant(batches);
    busy_until_ = std::max(busy_until_, now + round_trip_ / 2);
    while (std::optional<ExecutorEvent> event = players_.poll()) {
      const Round until = std::get<BatchResult>(*event).batch.until;
      busy_until_ += kRoundTime * static_cast<double>(until - std::exchange(played_, until));
      results_.emplace_back(busy_until_ + round_trip_ / 2, *std::move(event));
    }
  }
  std::optional<ExecutorEvent> poll() override {
    if (results_.empty() || results_.front().first > now) return std::nullopt;
    ExecutorEvent event = std::move(results_.front().second);
    results_.pop_front();
    return event;
  }
  [[nodiscard]] Seconds round_trip() const override { return round_trip_; }

  Seconds now{0};
  int restores = 0;

 private:
  void open_epoch(Round round) {
    results_.clear();
    played_ = round;
    busy_until_ = now + 1.5 * round_trip_;
  }

  InlineExecutor players_;
  Seconds round_trip_;
  Round played_ = 0;
  Seconds busy_until_{0};
  std::deque<std::pair<Seconds, ExecutorEvent>> results_;
};

/// All that a run reports, but for the time.
struct Record final : Observer {
  void on_sample(const Sample& sample) override {
    samples.emplace_back(sample.round, sample.decisions, sample.traffic.messages);
  }
  void on_event(const Event& event) override {
    events.emplace_back(event.round, event.text);
    holds += event.kind == Event::Kind::kHold ? 1 : 0;
  }

  std::vector<std::tuple<Round, Vector, std::uint64_t>> samples;
  std::vector<std::pair<Round, std::string>> events;
  int holds = 0;
};

struct DistantRun {
  DistantRun(const Scenario& scenario, double round_trip, bool hold = false)
      : costs(compile_costs(scenario.game)),
        executor(scenario, costs, Seconds{round_trip}),
        session(scenario, costs, executor, {.hold = hold, .observers = {&record}}) {}

  DistantRun& play_for(Seconds longest) {
    for (const Seconds end = executor.now + longest; !session.has_ended() && executor.now < end;) {
      if (!session.advance(executor.now)) executor.now += kStep;
    }
    return *this;
  }
  DistantRun& finish() {
    EXPECT_TRUE(play_for(Seconds{600}).session.has_ended());
    return *this;
  }

  Costs costs;
  Record record;
  DistantExecutor executor;
  Session session;
};

TEST(ADistantCoordinator, KeepsOverHalfTheRate) {
  const Scenario scenario = four_players({"stop.rounds=30000", "method={alpha: 2, step: 1e-4}"});
  const Seconds near = DistantRun(scenario, 0).finish().executor.now;
  EXPECT_LT(DistantRun(scenario, 0.2).finish().executor.now, 2 * near);
}

TEST(ADistantCoordinator, ChangesNoRoundAndNoBitThoughItsPlayersOverrunAChange) {
  const std::string steep = "game.cost=exp(x[i]) + 0.01*x[i]^2 - x[i]*(40*i - 0.3*sum(x))";
  int overruns = 0;
  for (const std::vector<std::string>& settings : std::vector<std::vector<std::string>>{
           {},
           {steep},
           {steep, "runtime.checkpoint_every=7"},
           {steep, "network={loss: 0.3, delay: 3}"},
           {"game.cost=x[i]^4 - x[i]*(900*i - sum(x))", "stop.rounds=3000"},
           {"method.name=flood"}}) {
    Scenario scenario = four_players(settings);
    scenario.schedule.swaps = {
        {400, Digraph(scenario.graph.names(), {{1, 0}, {2, 1}, {3, 2}, {0, 3}})}};
    DistantRun near(scenario, 0);
    EXPECT_EQ(near.finish().executor.restores, 1);
    for (const double round_trip : {0.003, 0.2, 2.0}) {
      DistantRun far(scenario, round_trip);
      overruns += far.finish().executor.restores - 1;
      EXPECT_EQ(far.session.summary().message, near.session.summary().message);
      EXPECT_EQ(far.session.summary().restarts, 0);
      EXPECT_EQ(far.record.events, near.record.events);
      EXPECT_TRUE(far.record.samples == near.record.samples) << round_trip;
    }
  }
  EXPECT_GT(overruns, 3);
}

TEST(ADistantCoordinator, HoldsAtTheSameRoundAndGoesOnFromThere) {
  const Scenario scenario = four_players();
  const Digraph reversed(scenario.graph.names(), {{1, 0}, {2, 1}, {3, 2}, {0, 3}});
  DistantRun near(scenario, 0, /*hold=*/true);
  DistantRun far(scenario, 0.2, /*hold=*/true);
  for (DistantRun* run : {&near, &far}) {
    run->play_for(Seconds{30}).session.inject(reversed);
    EXPECT_EQ(run->play_for(Seconds{30}).record.holds, 2);
  }
  EXPECT_GT(far.executor.restores, 1);
  EXPECT_TRUE(far.record.samples == near.record.samples);
}

TEST(ADistantCoordinator, StillStopsPromptlyWithACheckpoint) {
  const Scenario scenario = four_players({"stop.rounds=1e9", "method={alpha: 2, step: 1e-4}"});
  DistantRun run(scenario, 0.2);
  run.play_for(Seconds{5}).session.interrupt("a test");
  ASSERT_TRUE(run.play_for(Seconds{2}).session.has_ended());
  const Summary summary = run.session.summary();
  EXPECT_TRUE(summary.message.ends_with(fmt::format("from round {}", summary.rounds)));
}

}  // namespace
}  // namespace nashnet

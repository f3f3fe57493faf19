#include <gmock/gmock.h>

#include <set>

#include "proto/convert.hpp"
#include "tests/runtime/simulation.hpp"

namespace nashnet {
namespace {

using testing::HasSubstr;

constexpr PlayerIndex kA = 0;
constexpr PlayerIndex kB = 1;
constexpr PlayerIndex kC = 2;
constexpr PlayerIndex kD = 3;

void expect_same_bits(const Summary& got, const Summary& wanted) {
  ASSERT_EQ(got.status, wanted.status) << got.message;
  EXPECT_EQ(got.rounds, wanted.rounds);
  for (std::size_t player = 0; player < wanted.players.size(); ++player) {
    EXPECT_EQ(got.players[player].decision, wanted.players[player].decision);
  }
}

template <class Message>
Message decoded(const Packet& packet) {
  Message message;
  EXPECT_TRUE(parse(packet.bytes, message));
  return message;
}

/// A few of everything that can go wrong, at random moments. There are few enough for the run to
/// get through: a network that never heals is tested by itself.
class FaultInjector {
 public:
  FaultInjector(Simulation& world, std::uint32_t seed, std::uint64_t span)
      : world_(world), random_(seed) {
    for (const Fault fault : {kDrop, kDrop, kDuplicate, kDuplicate, kReorder, kReorder, kKillAgent,
                              kKillAgent, kKillCoordinator}) {
      if (random_() % 2 == 0) plan_[random_() % span] = fault;
    }
    world.tap = [this](const Packet& packet) { return intercept(packet); };
  }

  /// Crashes happen between two steps, as they must not pull a process from under its own call.
  void crash_if_due() {
    if (std::exchange(kills_coordinator_, false)) world_.restart_coordinator();
    if (!std::exchange(kills_agent_, false)) return;
    world_.kill_agent(random_() % 4);
    world_.start_agent();
  }

  [[nodiscard]] int faults() const { return faults_; }

 private:
  enum Fault : std::uint8_t { kDrop, kDuplicate, kReorder, kKillAgent, kKillCoordinator };

  bool intercept(const Packet& packet) {
    if (auto late = held_.extract(++sent_)) world_.post(std::move(late.mapped()));
    const auto due = plan_.find(sent_);
    if (due == plan_.end()) return true;
    ++faults_;
    const Fault fault = due->second;
    kills_agent_ = kills_agent_ || fault == kKillAgent;
    kills_coordinator_ = kills_coordinator_ || fault == kKillCoordinator;
    if (fault == kDuplicate || fault == kReorder) held_[sent_ + 1 + random_() % 60] = packet;
    return fault != kDrop && fault != kReorder;
  }

  Simulation& world_;
  std::mt19937 random_;
  std::map<std::uint64_t, Fault> plan_;
  std::map<std::uint64_t, Packet> held_;
  std::uint64_t sent_ = 0;
  int faults_ = 0;
  bool kills_agent_ = false;
  bool kills_coordinator_ = false;
};

void expect_every_schedule_to_end_alike(std::vector<std::string> settings, int schedules) {
  settings.insert(settings.end(), {"runtime.checkpoint_every=7", "runtime.restarts=9"});
  const Scenario scenario = four_players(std::move(settings));
  const Summary undisturbed = play_inline(scenario);
  ASSERT_EQ(undisturbed.status, Status::kConverged);
  int faults = 0;
  for (int seed = 1; seed <= schedules && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Simulation world(scenario, static_cast<std::uint32_t>(seed));
    FaultInjector injector(world, static_cast<std::uint32_t>(seed),
                           (scenario.runtime.workers ? 1 : 2) * undisturbed.traffic.messages);
    world.run_until([&] {
      injector.crash_if_due();
      return false;
    });
    expect_same_bits(world.finish(), undisturbed);
    faults += injector.faults();
  }
  EXPECT_GT(faults, 2 * schedules);
}

TEST(Schedules, OfConsensusEndWithTheSameBits) { expect_every_schedule_to_end_alike({}, 120); }

TEST(Schedules, OfFloodEndWithTheSameBits) {
  expect_every_schedule_to_end_alike({"method.name=flood", "game.shared=[sum(x) <= 6]"}, 120);
}

TEST(Schedules, OfProximalStepsEndWithTheSameBits) {
  const std::string constraints = "game.constraints=['abs(x[i] - 1) + x[i]^2 <= 3']";
  expect_every_schedule_to_end_alike({"method.name=consensus", constraints}, 15);
  expect_every_schedule_to_end_alike(
      {"method.name=flood", constraints, "game.shared=['sumsq(x) <= 5']"}, 15);
}

TEST(Schedules, OfConsensusOnFaultyLinksEndWithTheSameBits) {
  expect_every_schedule_to_end_alike({"network.loss=0.2", "network.delay=2"}, 30);
}

TEST(Schedules, OnWorkersEndWithTheSameBits) {
  expect_every_schedule_to_end_alike({"runtime.workers=2"}, 60);
  expect_every_schedule_to_end_alike({"runtime.workers=2", "network.loss=0.2"}, 20);
}

TEST(Schedules, OfFloodOnFaultyLinksEndWithTheSameBits) {
  expect_every_schedule_to_end_alike({"method.name=flood", "network={loss: 0.2, delay: 2}"}, 30);
}

TEST(Schedules, DoNotDependOnTheWindow) {
  const Summary undisturbed = play_inline(four_players());
  for (const std::string window : {"1", "2", "13", "1000"}) {
    const Scenario scenario = four_players({"runtime.sync_every=" + window});
    expect_same_bits(Simulation(scenario, 1).finish(), undisturbed);
  }
}

TEST(Privacy, StatesTravelAlongEveryArrowAndNowhereElse) {
  for (const std::string method : {"consensus", "flood"}) {
    const Scenario scenario = four_players({"method.name=" + method});
    Simulation world(scenario, 1);
    std::set<std::pair<std::optional<PlayerIndex>, std::optional<PlayerIndex>>> used;
    world.tap = [&](const Packet& packet) {
      if (packet.is_state) used.insert({world.player_at(packet.from), world.player_at(packet.to)});
      return true;
    };
    EXPECT_EQ(world.finish().status, Status::kConverged);
    EXPECT_EQ(used, (decltype(used){{kA, kB}, {kB, kC}, {kC, kD}, {kD, kA}, {kA, kC}, {kC, kB}}));
  }
}

TEST(Privacy, AnAgentIsSentItsOwnCostAndNeighboursOnly) {
  const Scenario scenario = four_players();
  Simulation world(scenario, 1);
  std::map<Endpoint, std::string> received;
  std::map<Endpoint, std::set<std::string>> known_peers;
  world.tap = [&](const Packet& packet) {
    received[packet.to] += packet.bytes;
    if (packet.from != kCoordinator) return true;
    const wire::Setup setup = decoded<wire::ToAgent>(packet).setup();
    for (const auto& sender : setup.in_neighbours()) known_peers[packet.to].insert(sender.key());
    for (const auto& listener : setup.listeners()) known_peers[packet.to].insert(listener.key());
    return true;
  };
  ASSERT_EQ(world.finish().status, Status::kConverged);

  const std::array secrets{1.1111, 2.2222, 3.3333, 4.4444};
  const auto has_seen = [&](PlayerIndex player, double number) {
    const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(number);
    return received[world.endpoint_of(player)].find(bytes.data(), 0, bytes.size()) !=
           std::string::npos;
  };
  for (PlayerIndex player = 0; player < secrets.size(); ++player) {
    for (PlayerIndex owner = 0; owner < secrets.size(); ++owner) {
      EXPECT_EQ(has_seen(player, secrets[owner]) || has_seen(player, 1 / secrets[owner]),
                player == owner);
    }
  }
  EXPECT_EQ(known_peers[world.endpoint_of(kD)],
            (std::set{world.endpoint_of(kA), world.endpoint_of(kC)}));
}

TEST(FailureDetection, FallsOnTheSilentPlayerAndNotOnThoseWhoWait) {
  const Scenario scenario = four_players({"runtime.restarts=0"});
  Simulation world(scenario, 1);
  world.run_until([&] { return world.round() >= 5; });
  world.kill_agent(kC);
  const Summary summary = world.finish();
  EXPECT_EQ(summary.status, Status::kFailed);
  EXPECT_THAT(summary.message, testing::StartsWith("player c has been silent for 10 s"));
}

TEST(FailureDetection, NamesALinkThatNeverHeals) {
  const Scenario scenario = four_players();
  Simulation world(scenario, 1);
  world.tap = [&](const Packet& packet) {
    return world.player_at(packet.from) != kC || world.player_at(packet.to) != kD;
  };
  const Summary summary = world.finish();
  EXPECT_EQ(summary.status, Status::kFailed);
  EXPECT_THAT(summary.message, HasSubstr("nothing from player c reaches player d"));
}

TEST(Registration, ASecondClaimOnALivePlayerIsRefused) {
  const Scenario scenario = four_players({"runtime.pace=10"});
  Simulation world(scenario, 1);
  world.run_until([&] { return world.round() >= 2; });
  world.start_agent("b");
  world.start_agent("nobody");
  expect_same_bits(world.finish(), play_inline(four_players()));
  EXPECT_THAT(world.refusals(), testing::UnorderedElementsAre(HasSubstr("already being played"),
                                                              HasSubstr("no player 'nobody'")));
}

TEST(InvalidMessages, AreDroppedAndCountedAndChangeNothing) {
  const Scenario scenario = four_players();
  Simulation world(scenario, 1);
  std::uint64_t invalid = 0;
  world.tap = [&](const Packet& packet) {
    if (!packet.is_state || invalid > 0 || decoded<wire::State>(packet).round() != 3) return true;
    const auto forge = [&](const std::function<void(wire::State&)>& change, const Endpoint& from) {
      auto state = decoded<wire::State>(packet);
      state.set_values(0, 1e6);
      change(state);
      world.post({from, packet.to, state.SerializeAsString(), true});
      ++invalid;
    };
    forge([](wire::State& state) { state.set_version(2); }, packet.from);
    forge([](wire::State& state) { state.set_run(state.run() + 1); }, packet.from);
    forge([](wire::State& state) { state.set_epoch(state.epoch() - 1); }, packet.from);
    forge([](wire::State& state) { state.set_round(0); }, packet.from);
    forge([](wire::State& state) { state.set_round(1'000'000); }, packet.from);
    forge([](wire::State& state) { state.set_sender(99); }, packet.from);
    forge([](wire::State& state) { state.mutable_values()->Resize(10'000, 0); }, packet.from);
    forge([](wire::State& /*state*/) {}, "a stranger");
    world.post({packet.from, packet.to, "\xff not a message", true});
    world.post({"a stranger", kCoordinator, "\xff not a message"});
    invalid += 2;
    return true;
  };
  expect_same_bits(world.finish(), play_inline(scenario));
  EXPECT_EQ(world.dropped(), invalid);
  EXPECT_EQ(invalid, 10);
}

TEST(Injection, OutlivesACrashOfTheCoordinator) {
  const Digraph reversed({"a", "b", "c", "d"}, {{1, 0}, {2, 1}, {3, 2}, {0, 3}});
  const Scenario scenario = four_players({"runtime.checkpoint_every=5"});
  Simulation world(scenario, 1);
  world.run_until([&] { return world.round() >= 3; });
  Scenario scheduled = scenario;
  scheduled.schedule.swaps = {{world.session().inject(reversed), reversed}};
  world.restart_coordinator();
  const Summary summary = world.finish();
  expect_same_bits(summary, play_inline(scheduled));
  EXPECT_NEAR(summary.players[kA].series.at("xi"), 0.25, 1e-2);
}

}  // namespace
}  // namespace nashnet

// A method from outside core/. This executable is also the agent of the process engine.

#include "tests/extension/toy_method.hpp"

#include <gmock/gmock.h>

#include "api/run.hpp"
#include "tests/support/refuses.hpp"
#include "tests/support/scratch_folder.hpp"
#include "transport/files.hpp"

namespace nashnet::toy {
namespace {

using testing::HasSubstr;

constexpr const char* kScenario = R"(
game:
  players:
    a: {cost: "(x[1] - 1 - x[3] / 2)^2"}
    b: {cost: "(x[2] - 2 - x[1] / 2)^2", upper: 3}
    c: {cost: "(x[3] - 3 - x[2] / 2)^2"}
method: {name: ring-play, rate: 0.05}
network: {loss: 0.3, delay: 2}
runtime: {checkpoint_every: 20}
)";

class ToyMethod : public testing::TestWithParam<Engine> {
 protected:
  RunOptions options(Engine engine, const std::string& name) {
    return {.engine = engine,
            .out = folder / name,
            .agent_executable = std::filesystem::canonical("/proc/self/exe")};
  }
  Summary play(const RunOptions& options, std::vector<std::string> settings = {},
               const std::string& arrows = "a b\nb c\nc a\n") {
    return run({"toy.yaml", kScenario, "ring.edges", arrows, std::move(settings)}, options, log)
        .summary;
  }

  ScratchFolder folder;
  Log log{{.to_stderr = false}};
};

TEST_P(ToyMethod, FindsTheEquilibriumThroughLossAndTracesItsSeries) {
  const Summary summary = play(options(GetParam(), "run"));
  ASSERT_EQ(summary.status, Status::kConverged) << summary.message;
  EXPECT_NEAR(summary.players[0].decision[0], 3.25, 1e-7);
  EXPECT_EQ(summary.players[1].decision[0], 3);
  EXPECT_NEAR(summary.players[2].decision[0], 4.5, 1e-7);
  // Every decision only rises, and c's the furthest.
  const std::string trace = read_bytes(folder / "run/trace.csv").value();
  EXPECT_THAT(trace, HasSubstr(",bytes,path_length\n"));
  EXPECT_NEAR(std::stod(trace.substr(trace.rfind(',') + 1)), 4.5, 1e-7);
  EXPECT_THAT(read_bytes(folder / "run/report.html").value(), HasSubstr("path_length"));
}

TEST_P(ToyMethod, ResumesFromACheckpointWithTheSameBits) {
  const Summary whole = play(options(Engine::kInline, "whole"));

  struct RoundCounter final : Observer {
    void on_sample(const Sample& sample) override { round = sample.round; }
    Round round = 0;
  } counter;
  RunOptions first = options(GetParam(), "cut");
  first.observers = {&counter};
  first.poll_stop = [&, has_asked = false]() mutable -> std::optional<std::string> {
    if (counter.round < 30 || std::exchange(has_asked, true)) return std::nullopt;
    return "the test";
  };
  ASSERT_EQ(play(first, {"runtime.pace=300"}).status, Status::kInterrupted);

  const Summary rest = resume(folder / "cut", options(GetParam(), "cut"), log).summary;
  EXPECT_GE(rest.resumed_from, 30);
  EXPECT_EQ(rest.rounds, whole.rounds);
  for (std::size_t player = 0; player < 3; ++player) {
    EXPECT_EQ(rest.players[player].decision, whole.players[player].decision);
    EXPECT_EQ(rest.players[player].series, whole.players[player].series);
  }
}

TEST_P(ToyMethod, GivesItsOwnReasonForARefusal) {
  EXPECT_TRUE(refuses([&] { play(options(GetParam(), "run"), {}, "a b\nb c\nc a\nb a\n"); },
                      "ring-play needs a ring; use consensus"));
  EXPECT_TRUE(refuses([&] { play(options(GetParam(), "run"), {"method.rat=1"}); },
                      "the nearest known key is 'rate'"));
}

INSTANTIATE_TEST_SUITE_P(Engines, ToyMethod, testing::Values(Engine::kInline, Engine::kProcesses));

void play_as_agent(const std::vector<std::string>& words) {
  AgentOptions options;
  for (const std::string& word : words) {
    const std::string value = word.substr(word.find('=') + 1);
    if (word.starts_with("--coordinator=")) options.coordinator = value;
    if (word.starts_with("--player=")) options.player = value;
    if (word.starts_with("--players=")) options.players = std::stoul(value);
    if (word.starts_with("--parent=")) options.parent = std::stoi(value);
  }
  Log log({.to_stderr = false});
  run_agent(options, log);
}

}  // namespace
}  // namespace nashnet::toy

int main(int argc, char** argv) try {
  nashnet::register_method(std::make_shared<nashnet::toy::RingPlayKind>());
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (!words.empty() && words.front() == "agent") {
    nashnet::toy::play_as_agent(words);
    return 0;
  }
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}

#include <gmock/gmock.h>

#include <nashnet/nashnet.hpp>

#include "tests/support/refuses.hpp"

namespace nashnet::api {
namespace {

const std::vector<Arrow> kPair{{"a", "b"}, {"b", "a"}};

/// With b's cost (x[2] - x[1]/2)^2, the equilibrium is (4, 2).
void gradient_of_a(std::span<const double> x, std::span<double> own) { own[0] = x[0] + x[1] - 6; }

Scenario mixed_pair() {
  return Scenario::build(kPair)
      .with("game.cost", "(x[2] - x[1]/2)^2")
      .with_gradient("a", gradient_of_a);
}

TEST(Api, RunsAScenarioFile) {
  const Summary summary = Scenario::load(NASHNET_SOURCE_DIR "/examples/paper/scenario.yaml").run();
  ASSERT_EQ(summary.status, Status::kConverged);
  EXPECT_NEAR(summary.players[0].decision[0], 42, 1e-5);
  EXPECT_NEAR(summary.players[0].cost.value(), -1764, 1e-3);
  EXPECT_NEAR(summary.players[0].xi.value(), 4.0 / 18, 1e-9);
}

TEST(Api, MixesFunctionsAndFormulasUnderEitherMethod) {
  for (const char* method : {"consensus", "flood"}) {
    const Summary summary = mixed_pair().with("method.name", method).run();
    ASSERT_EQ(summary.status, Status::kConverged) << summary.message;
    EXPECT_NEAR(summary.players[0].decision[0], 4, 1e-6);
    EXPECT_NEAR(summary.players[1].decision[0], 2, 1e-6);
    EXPECT_FALSE(summary.players[0].cost);
  }
}

TEST(Api, ChangesOnlyTheCopy) {
  const Scenario scenario = mixed_pair();
  EXPECT_EQ(scenario.with("stop.rounds", "3").run().rounds, 3);
  EXPECT_GT(scenario.run().rounds, 3);
}

TEST(Api, ThrowsInvalidArgumentForBadInput) {
  const auto expect_refused = [](const Scenario& scenario, std::string_view words) {
    EXPECT_TRUE(refuses<std::invalid_argument>([&] { std::ignore = scenario.run(); }, words));
  };
  expect_refused(Scenario::load("absent.yaml"), "absent.yaml");
  expect_refused(mixed_pair().with("method.alhpa", "1"), "alpha");
  expect_refused(mixed_pair().with_gradient("z", gradient_of_a), "z");
  expect_refused(Scenario::build({{"a", "b"}}).with("game.cost", "x[i]^2"), "cannot reach");
  expect_refused(Scenario::build({}), "the arrows");
}

TEST(Api, PassesOnWhatAGradientThrows) {
  const Scenario scenario =
      mixed_pair().with_gradient("a", [](auto, auto) { throw std::domain_error("mine"); });
  EXPECT_THROW(std::ignore = scenario.run(), std::domain_error);
}

}  // namespace
}  // namespace nashnet::api

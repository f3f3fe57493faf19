#pragma once

#include <gmock/gmock.h>

#include "coordinator/known_costs.hpp"
#include "formats/scenario/scenario_file.hpp"
#include "tests/support/run_inline.hpp"

namespace nashnet {

/// `game` is the scenario's map of that name, by default for three players on a ring.
inline Scenario scenario_of(const std::string& game, std::vector<std::string> settings = {},
                            const std::string& topology = "digraph { 1 -> 2 -> 3 -> 1 }") {
  return load_scenario({.file = "game.yaml",
                        .text = "game: " + game,
                        .topology = "graph.dot",
                        .topology_text = topology,
                        .settings = std::move(settings)})
      .scenario;
}

inline InlineRun play_formula(const std::string& game, std::vector<std::string> settings = {}) {
  const Scenario scenario = scenario_of(game, std::move(settings));
  return run_inline(scenario, compile_costs(scenario.game));
}

inline void expect_answer(const InlineRun& run, const Vector& answer) {
  ASSERT_EQ(run.verdict.status, Status::kConverged) << run.verdict.message;
  EXPECT_THAT(run.residuals.decisions, testing::Pointwise(testing::DoubleNear(1e-5), answer));
}

}  // namespace nashnet

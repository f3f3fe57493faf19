#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <map>

#include "tests/support/play_formula.hpp"
#include "tests/verdict/planted_game.hpp"

namespace nashnet {
namespace {

std::uint32_t number_from(const char* variable, std::uint32_t otherwise) {
  const char* text = std::getenv(variable);
  return text == nullptr ? otherwise : static_cast<std::uint32_t>(std::stoul(text));
}

class PlantedGames : public testing::TestWithParam<std::string> {};

TEST_P(PlantedGames, EndAtTheirSolutionOrGiveUp) {
  const std::string& method = GetParam();
  const std::uint32_t first = number_from("NASHNET_FIRST_SEED", 0);
  std::map<std::string, std::pair<int, int>> solved_of_played;
  for (std::uint32_t seed = first; seed < first + number_from("NASHNET_GAMES", 140); ++seed) {
    const PlantedGame planted = plant_game(seed);
    if (planted.has_shared && method != "flood") continue;
    SCOPED_TRACE(fmt::format("seed {}, {}\n{}\ngame:{}", seed, planted.family, planted.topology,
                             planted.game));
    const Scenario scenario = scenario_of(
        planted.game, {"method.name=" + method, "stop.max_rounds=10000"}, planted.topology);
    const InlineRun run = run_inline(scenario, compile_costs(scenario.game));
    ++solved_of_played[planted.family].second;
    if (run.verdict.status != Status::kConverged) {
      EXPECT_NE(run.verdict.status, Status::kFailed) << run.verdict.message;
      // With no tuning from the coordinator, a stiff game may take more rounds than are allowed
      // here.
      const bool is_untuned = method == "relay" || method == "adaptive";
      if (is_untuned && run.verdict.status == Status::kMaxRounds && planted.family == "penalty")
        continue;
      EXPECT_FALSE(method == "flood" ? planted.flood_must_solve : planted.consensus_must_solve)
          << "gave up: " << run.verdict.message;
    } else if (planted.solution.empty()) {
      ADD_FAILURE() << "wrong: there is no equilibrium, but " << run.verdict.message;
    } else {
      ++solved_of_played[planted.family].first;
      Vector error = run.residuals.decisions;
      for (std::size_t k = 0; k < error.size(); ++k) error[k] -= planted.solution[k];
      const double distance =
          scaled_norm(error, coordinate_scales(scenario.game.start, planted.solution));
      EXPECT_LE(distance, 1000 * scenario.stop.tolerance) << "wrong: " << run.verdict.message;
      EXPECT_LE(distance, 2 * run.verdict.error_estimate + 1e-12)
          << "underestimated: " << run.verdict.message;
    }
  }
  for (const auto& [family, counts] : solved_of_played) {
    fmt::print("{}, {}: converged in {} of {}\n", method, family, counts.first, counts.second);
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, PlantedGames,
                         testing::Values("consensus", "flood", "relay", "adaptive"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace nashnet

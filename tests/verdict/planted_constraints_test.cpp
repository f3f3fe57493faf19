// Strongly monotone games whose solution is planted on constraints and kinks, often degenerately.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <cstdlib>
#include <random>

#include "core/numerics/vectors.hpp"
#include "core/verdict/verification.hpp"
#include "tests/support/play_formula.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kPlayers = 3;

/// All its numbers are short binary fractions, so ties and zero multipliers are exact.
class ConstrainedGame {
 public:
  ConstrainedGame(std::uint32_t seed, bool may_share) : random_(seed), size_(1 + random_() % 3) {
    for (std::size_t k = 0; k < kPlayers * size_; ++k) solution.push_back(number(24) / 2);
    force_.resize(solution.size());
    for (PlayerIndex player = 0; player < kPlayers; ++player) {
      const Block own{player * size_, size_};
      for (auto count = random_() % 3; count > 0; --count)
        kinks_[player] += " + " + convex(own, weight(), true);
      for (auto count = random_() % 4; count > 0; --count)
        add_constraint(own, constraints_[player]);
    }
    if (may_share && random_() % 2 == 0) add_constraint({0, solution.size()}, shared_);
    is_stiff = random_() % 4 == 0;
    write_game();
  }

  std::string text;
  Vector solution;
  bool is_stiff = false;

 private:
  double number(int most) {
    return static_cast<double>(static_cast<int>(random_() % static_cast<unsigned>(2 * most + 1)) -
                               most) /
           4;
  }
  double weight() { return std::abs(number(8)) + 0.25; }
  [[nodiscard]] std::string error(std::size_t k) const {
    return fmt::format("(x[{}][{}] - {})", k / size_ + 1, k % size_ + 1, solution[k]);
  }

  /// Each of these three is zero at the solution, and adds `price` times a subgradient to the
  /// force.
  std::string affine(Block block, double price) {
    std::string sum = "0";
    for (std::size_t k = block.offset; k < block.end(); ++k) {
      const double slope = k == block.offset ? (random_() % 2 == 0 ? 1 : -1) * weight() : number(4);
      sum += fmt::format(" + {}*{}", slope, error(k));
      force_[k] += price * slope;
    }
    return "(" + sum + ")";
  }

  std::string ball(Block block, double price) {
    std::vector<std::string> entries;
    double square = 0;
    const std::size_t kind = random_() % 3;
    Vector offsets;
    for (std::size_t k = block.offset; k < block.end(); ++k) {
      offsets.push_back(kind == 0 ? 0 : weight());
      square += offsets.back() * offsets.back();
      entries.push_back(fmt::format("{} + {}", error(k), offsets.back()));
    }
    const std::string vector = fmt::format("[{}]", fmt::join(entries, ", "));
    if (kind == 0) force_[block.offset] += price * number(4);
    for (std::size_t k = 0; kind > 0 && k < block.size; ++k) {
      force_[block.offset + k] += price * offsets[k] * (kind == 1 ? 2 : 1 / std::sqrt(square));
    }
    return kind == 1 ? fmt::format("(sumsq({}) - {})", vector, square)
                     : fmt::format("(norm({}) - sqrt({}))", vector, square);
  }

  std::string convex(Block block, double price, bool is_cost) {
    const double share = std::abs(number(4));
    const std::size_t kind = random_() % (is_cost ? 4 : 5);
    std::string function;
    if (kind == 0) {
      function = "abs" + affine(block, price * (2 * share - 1));
    } else if (kind == 1) {
      for (const double part : {share, (1 - share) / 2, (1 - share) / 2}) {
        function += (function.empty() ? "max(" : ", ") + affine(block, price * part);
      }
      function += ")";
    } else if (kind == 2) {
      function = "max(" + affine(block, price);
      function += ", " + affine(block, 0) + " - 0.5)";
    } else {
      function = kind == 3 ? ball(block, price) : affine(block, price);
    }
    return is_cost ? fmt::format("{}*{}", price, function) : function;
  }

  /// A ball that only touches another constraint has no multipliers, so it comes alone.
  void add_constraint(Block block, std::vector<std::string>& list) {
    const auto is_ball = [](const std::string& function) {
      return function.starts_with("(sumsq") || function.starts_with("(norm");
    };
    if (std::ranges::any_of(list, is_ball)) return;
    const std::size_t kind = random_() % 8;
    const Vector before = force_;
    const std::string function =
        kind == 0 ? affine(block, number(8)) : convex(block, kind < 3 ? 0 : weight(), false);
    if (is_ball(function) && !list.empty()) {
      force_ = before;
      return;
    }
    list.push_back(function + (kind == 0 ? " == 0" : kind == 1 ? " <= 0.25" : " <= 0"));
    if (kind == 3) list.push_back("2*" + function + " <= 0");
  }

  void write_game() {
    const double stiffness = is_stiff ? std::ldexp(1.0, static_cast<int>(random_() % 24)) : 0.5;
    std::string total = "0";
    for (std::size_t k = 0; k < solution.size(); ++k)
      total += fmt::format(" + {}*{}", number(4), error(k));
    const auto quoted = [](const std::vector<std::string>& list) {
      return list.empty() ? "[]" : fmt::format("['{}']", fmt::join(list, "', '"));
    };
    text = fmt::format("\n  size: {}\n  shared: {}\n  players:", size_, quoted(shared_));
    for (PlayerIndex player = 0; player < kPlayers; ++player) {
      std::string cost = fmt::format("{}*({})^2{}", stiffness, total, kinks_[player]);
      for (std::size_t k = player * size_; k < (player + 1) * size_; ++k) {
        const std::size_t next = (k + size_) % solution.size();
        cost += fmt::format(" + {1}*({0}*{1} + {2}*{3} - {4})", 0.5 + weight(), error(k), number(4),
                            error(next), force_[k]);
      }
      text += fmt::format("\n    {}:\n      cost: {}\n      constraints: {}", player + 1, cost,
                          quoted(constraints_[player]));
    }
  }

  std::mt19937 random_;
  std::size_t size_;
  Vector force_;
  std::array<std::string, kPlayers> kinks_;
  std::array<std::vector<std::string>, kPlayers> constraints_;
  std::vector<std::string> shared_;
};

std::uint32_t game_count() {
  const char* text = std::getenv("NASHNET_GAMES");
  return text == nullptr ? 60 : static_cast<std::uint32_t>(std::stoul(text));
}

class PlantedConstraints : public testing::TestWithParam<std::string> {};

TEST_P(PlantedConstraints, EndAtTheirSolutionOrGiveUpIfStiff) {
  std::uint32_t solved = 0;
  for (std::uint32_t seed = 0; seed < game_count(); ++seed) {
    const ConstrainedGame planted(seed, GetParam() == "flood");
    SCOPED_TRACE(fmt::format("seed {}\ngame:{}", seed, planted.text));
    const Scenario scenario =
        scenario_of(planted.text, {"method.name=" + GetParam(), "stop.max_rounds=6000"});
    const InlineRun run = run_inline(scenario, compile_costs(scenario.game));
    if (run.verdict.status != Status::kConverged) {
      EXPECT_TRUE(planted.is_stiff) << "gave up: " << run.verdict.message;
      continue;
    }
    ++solved;
    const double distance = scaled_norm(difference(run.residuals.decisions, planted.solution),
                                        coordinate_scales(scenario.game.start, planted.solution));
    EXPECT_LE(distance, 2 * run.verdict.error_estimate + 1e-12) << "wrong: " << run.verdict.message;
  }
  fmt::print("{}: converged in {} of {}\n", GetParam(), solved, game_count());
}

INSTANTIATE_TEST_SUITE_P(Methods, PlantedConstraints, testing::Values("consensus", "flood"),
                         [](const auto& each) { return each.param; });

TEST(FloodWithConstraints, TakesPlayersWhoCountInDifferentUnits) {
  const InlineRun run = play_formula(
      "{parameters: {u: [1e-4, 1, 1e6], c: [1e5, 1e-6, 1]}, constraints: ['x[i] <= u[i]*i'], "
      "payoff: 'c[i]*(5 - sum(x[j]/u[j] for j in players))*x[i]/u[i]'}",
      {"stop.max_rounds=600"});
  ASSERT_EQ(run.verdict.status, Status::kConverged) << run.verdict.message;
  EXPECT_NEAR(run.residuals.decisions[0] / 1e-4, 1, 1e-5);
  EXPECT_NEAR(run.residuals.decisions[2] / 1e6, 4.0 / 3, 1e-5);
}

TEST(PlantedConstraintsVerdict, FindsNoLongMoveWhereOnlyOnePointIsFeasible) {
  const ConstrainedGame planted(372, true);
  expect_answer(play_formula(planted.text, {"method.name=flood"}), planted.solution);
}

TEST(PlantedConstraintsVerdict, RefusesPointsBesideTheSolution) {
  for (std::uint32_t seed = 0; seed < game_count(); ++seed) {
    const ConstrainedGame planted(seed, false);
    const Scenario scenario = scenario_of(planted.text);
    const Costs costs = compile_costs(scenario.game);
    for (std::size_t k = 0; k < planted.solution.size(); ++k) {
      Vector x = planted.solution;
      x[k] += (seed % 2 == 0 ? 2e-6 : -2e-6) * std::max(1.0, std::abs(x[k]));
      EXPECT_NE(verify(scenario, costs, residuals_at(scenario.game, costs, x)).result,
                Verification::Result::kVerified)
          << "seed " << seed << ", coordinate " << k << "\ngame:" << planted.text;
    }
  }
}

}  // namespace
}  // namespace nashnet

#include "core/numerics/conic_qp.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace nashnet {
namespace {

using Row = ConicQp::Row;

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / std::mt19937::max();
  }
  std::size_t below(std::size_t limit) { return engine_() % limit; }
  SparseVector row(std::size_t size) {
    SparseVector entries;
    for (std::uint32_t k = 0; k < size; ++k) {
      if (below(3) == 0) entries.push_back({k, between(-2, 2)});
    }
    if (entries.empty()) entries.push_back({static_cast<std::uint32_t>(below(size)), 1});
    return entries;
  }

 private:
  std::mt19937 engine_;
};

/// A problem built around its answer: rows are slack, binding, binding at no price, or repeated.
struct Planted {
  ConicQp problem;
  Vector answer;

  Planted(unsigned seed, bool has_cones) {
    Random random(seed);
    const std::size_t size = 1 + random.below(30);
    for (std::size_t k = 0; k < size; ++k) {
      answer.push_back(random.between(-3, 3));
      problem.diagonal.push_back(std::pow(10, random.between(-1, 1)));
      problem.linear.push_back(-problem.diagonal[k] * answer[k]);
    }
    problem.metric = problem.diagonal;
    problem.origin.resize(size);
    for (std::size_t rows = random.below(2 * size); rows > 0; --rows) {
      const SparseVector row = random.row(size);
      const std::size_t kind = random.below(8);
      const double price = kind < 3 ? random.between(0, 5) : 0;
      add(kind == 0 ? Row::kEquality : Row::kInequality, row, kind > 3 ? -random.between(0, 2) : 0,
          price);
      if (kind == 1) add(Row::kInequality, row, 0, 0);
    }
    for (std::size_t cones = has_cones ? 1 + random.below(3) : 0; cones > 0; --cones) {
      const bool is_at_apex = random.below(2) == 0;
      const double radius = is_at_apex ? 0 : random.between(0.5, 2);
      const double angle = random.between(0, 6);
      const double price = random.between(0.1, 3);
      add(Row::kConeHead, random.row(size), -radius, is_at_apex ? 2 * price : price);
      add(Row::kConeTail, random.row(size), radius * std::cos(angle), price * std::cos(angle));
      add(Row::kConeTail, random.row(size), radius * std::sin(angle), price * std::sin(angle));
    }
  }

  void add(Row kind, const SparseVector& row, double value, double multiplier) {
    problem.add_row(kind, row, value - dot(row, answer));
    add_scaled(problem.linear, -multiplier, row);
  }

  [[nodiscard]] double error(VectorView step) const {
    double largest = 0;
    for (std::size_t k = 0; k < step.size(); ++k)
      largest = std::max(largest, std::abs(step[k] - answer[k]));
    return largest;
  }
};

TEST(ConicQp, FindsPlantedAnswersToRounding) {
  ConicQpSolver solver;
  for (unsigned seed = 0; seed < 2000; ++seed) {
    const Planted planted(seed, seed % 2 == 1);
    Vector multipliers(planted.problem.offsets.size());
    ASSERT_TRUE(solver.solve(planted.problem, multipliers)) << seed;
    EXPECT_LT(planted.error(solver.step()), 1e-11) << seed;
    ASSERT_TRUE(solver.solve(planted.problem, multipliers)) << seed;
    EXPECT_LT(planted.error(solver.step()), 1e-11) << "warm " << seed;
  }
}

TEST(ConicQp, EarlierProblemsChangeNoBit) {
  ConicQpSolver used;
  for (unsigned seed = 0; seed < 20; ++seed) {
    const ConicQp problem = Planted(seed, true).problem;
    ConicQpSolver fresh;
    Vector first(problem.offsets.size());
    Vector second = first;
    used.solve(problem, first);
    fresh.solve(problem, second);
    EXPECT_EQ(used.step(), fresh.step());
    EXPECT_EQ(first, second);
  }
}

TEST(ConicQp, RowsThatConflictGetTheLargestMultipliers) {
  ConicQp problem{.linear = {0, -1}, .diagonal = {1, 1}, .metric = {1, 1}, .origin = {0, 0}};
  problem.add_row(Row::kInequality, SparseVector{{0, 1}}, -1);
  problem.add_row(Row::kInequality, SparseVector{{1, 1}}, 0);
  problem.add_row(Row::kInequality, SparseVector{{0, -1}}, 3);
  ConicQpSolver solver;
  Vector multipliers(3);
  EXPECT_FALSE(solver.solve(problem, multipliers));
  EXPECT_NEAR(solver.step()[0], 2, 1e-6);
  EXPECT_GT(std::min(multipliers[0], multipliers[2]), 1e6 * multipliers[1]);
}

TEST(LowRankSystem, SolvesInEitherFormAndKnowsAnIndefiniteMatrix) {
  constexpr std::size_t kSize = 30;
  for (const std::size_t products : {2U, 40U}) {
    Random random(7);
    Vector answer;
    for (std::size_t k = 0; k < kSize; ++k) answer.push_back(random.between(-1, 1));
    Vector right = answer;
    LowRankSystem system;
    system.reset(Vector(kSize, 1));
    for (std::size_t r = 0; r < products; ++r) {
      const SparseVector row = random.row(kSize);
      for (const double weight : {-2.0, 5.0}) {
        system.add(weight, row);
        add_scaled(right, weight * dot(row, answer), row);
      }
    }
    ASSERT_TRUE(system.factor());
    system.solve(right);
    for (std::size_t k = 0; k < kSize; ++k) EXPECT_NEAR(right[k], answer[k], 1e-12);
    system.add(-1e4, SparseVector{{0, 1}, {1, 1}});
    EXPECT_FALSE(system.factor());
  }
}

}  // namespace
}  // namespace nashnet

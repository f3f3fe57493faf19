#include <algorithm>
#include <cmath>
#include <random>

#include "tests/support/allocations.hpp"
#include "tests/support/refuses.hpp"
#include "tests/support/small_game.hpp"

namespace nashnet {
namespace {

/// Formulas that are defined and smooth everywhere. Each @ of a pattern is another such formula.
std::string random_formula(std::mt19937& random, int depth) {
  static const std::vector<std::string> kLeaves{
      "x[1]", "x[2]", "x[3][1]", "x[3][2]", "x[i][1]", "mean(x)", "sum(x[i])", "c[i]/4", "0.7"};
  static const std::vector<std::string> kPatterns{"@ + @",
                                                  "@ - 2*@",
                                                  "@*@",
                                                  "@*@*@",
                                                  "-@^2",
                                                  "@^3/9",
                                                  "@/(1 + @^2)",
                                                  "sqrt(1 + @^2)",
                                                  "(2 + sin(@))^1.7",
                                                  "(2 + cos(@))^tanh(@)",
                                                  "2^atan(@)",
                                                  "exp(-@^2)",
                                                  "log(1 + @^2)",
                                                  "log(cosh(@))",
                                                  "log(1 + exp(@))",
                                                  "1/(1 + exp(@))",
                                                  "tan(sin(@))",
                                                  "asin(sin(@)/2) + acos(cos(@)/2)",
                                                  "sinh(sin(@))*cosh(cos(@))",
                                                  "asinh(@) + acosh(2 + @^2)",
                                                  "atanh(erf(@)/2)",
                                                  "hypot(@, 1)",
                                                  "sum(@*x[j][1] for j in others)",
                                                  "prod(@ + k/3 for k in 1..2)"};
  if (depth == 0) return kLeaves[random() % kLeaves.size()];
  std::string formula;
  for (const char letter : kPatterns[random() % kPatterns.size()]) {
    const int next = depth - 1 - static_cast<int>(depth > 1 && random() % 3 == 0);
    formula += letter == '@' ? "(" + random_formula(random, next) + ")" : std::string(1, letter);
  }
  return formula;
}

/// A central difference of fourth order.
double slope(const std::function<double(const Vector&)>& function, Vector x, std::size_t k) {
  constexpr double kStep = 1e-4;
  const double centre = x[k];
  const auto at = [&](double steps) {
    x[k] = centre + steps * kStep;
    return function(x);
  };
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * kStep);
}

Vector gradient_of(Cost& cost, const Vector& x, std::size_t size = 1) {
  Vector gradient(size);
  cost.gradient(x, gradient);
  return gradient;
}

void expect_exact_derivatives(Cost& cost, Block own, const Vector& x) {
  Vector jacobian(own.size * x.size());
  Vector curvature(own.size * own.size);
  cost.jacobian(x, jacobian);
  cost.hessian(x, curvature);
  const auto expect_close = [](double exact, double estimate) {
    EXPECT_NEAR(exact, estimate, 1e-6 * (1 + std::abs(estimate)));
  };
  for (std::size_t row = 0; row < own.size; ++row) {
    const auto entry = [&](const Vector& at) { return gradient_of(cost, at, own.size)[row]; };
    expect_close(entry(x),
                 slope([&](const Vector& at) { return cost.value(at); }, x, own.offset + row));
    for (std::size_t k = 0; k < x.size(); ++k) {
      expect_close(jacobian[row * x.size() + k], slope(entry, x, k));
    }
    for (std::size_t k = 0; k < own.size; ++k) {
      EXPECT_EQ(curvature[row * own.size + k], jacobian[row * x.size() + own.offset + k]);
    }
  }
}

TEST(Cost, DerivativesOfRandomFormulasMatchFiniteDifferences) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-1, 1);
  for (std::size_t trial = 0; trial < 2'000 && !HasFailure(); ++trial) {
    const std::string formula = random_formula(random, 3);
    SCOPED_TRACE(formula);
    Vector x(4);
    std::ranges::generate(x, [&] { return coordinate(random); });
    SmallGame game;
    expect_exact_derivatives(*game.cost(formula, trial % 3), game.layout.block(trial % 3), x);
  }
}

TEST(Cost, LongSumsHaveExactDerivativesToo) {
  const Layout layout({19, 11, 1});
  Scope scope({"a", "b", "c"});
  scope.set_layout(layout);
  const Formula formula = read_formula(
      "sum(x[i])*sin(sum(cos(j + k)*x[j][k] for j in players for k in 1..size[j] if j*k != 10))",
      Purpose::kCost, scope);
  Vector x;
  while (x.size() < layout.dimension()) x.push_back(std::sin(x.size()));
  for (PlayerIndex player = 0; player < 3; ++player) {
    const Block own = layout.block(player);
    expect_exact_derivatives(*make_cost(compile_cost(formula, scope, player, false), own, x.size()),
                             own, x);
  }
}

TEST(Cost, SmoothStepsDoNotOverflowFarOut) {
  const Vector far{5'000, 0, 0, 0};
  EXPECT_EQ(gradient_of(*SmallGame().cost("log(cosh(x[1]))"), far)[0], 1);
  EXPECT_EQ(gradient_of(*SmallGame().cost("log(1 + exp(x[1]))"), far)[0], 1);
  EXPECT_EQ(gradient_of(*SmallGame().cost("1/(1 + exp(x[1]))"), far)[0], 0);
}

TEST(Cost, AGradientIsFiniteAtTheEdgeWhereItHasALimitAndNotBeyond) {
  const Vector origin(4);
  EXPECT_EQ(gradient_of(*SmallGame().cost("x[1]*sqrt(x[1])"), origin)[0], 0);
  EXPECT_EQ(gradient_of(*SmallGame().cost("x[1]*sqrt(sum(x))"), origin)[0], 0);
  EXPECT_TRUE(std::isnan(gradient_of(*SmallGame().cost("log(x[1] - 1)"), origin)[0]));
}

TEST(Cost, KnowsWhetherItsGradientIsAffine) {
  EXPECT_TRUE(SmallGame().cost("(x[1] - D)^2 + x[1]*sum(x)")->is_quadratic());
  EXPECT_TRUE(SmallGame().cost("x[1]^2 + exp(x[2])")->is_quadratic());
  EXPECT_FALSE(SmallGame().cost("x[1]^2*x[2]")->is_quadratic());
  EXPECT_FALSE(SmallGame().cost("x[1]*sin(x[2])")->is_quadratic());
}

TEST(Cost, EvaluatingAllocatesNothing) {
  const std::size_t at_first = allocations();
  const auto cost = SmallGame().cost("log(cosh(sum(x[i]))) + x[i][1]*sum(x)^1.5", 2);
  const Vector x{1, 2, 3, 4};
  Vector results(8);
  const std::size_t before = allocations();
  cost->value(x);
  cost->gradient(x, std::span(results).first(2));
  cost->hessian(x, std::span(results).first(4));
  cost->jacobian(x, results);
  EXPECT_EQ(allocations(), before);
  EXPECT_GT(before, at_first);
}

TEST(Cost, AMalformedProgramIsRefused) {
  const std::vector<Program> programs{
      {},
      {.code = {{static_cast<Op>(200), decision(0)}}},
      {.code = {{Op::kExp, 0}}},
      {.code = {{Op::kExp, decision(4)}}},
      {.code = {{Op::kMultiply, decision(0), 7}}},
      {.code = {{Op::kPower, decision(0), 0, kNotANumber}}},
      {.code = {{Op::kSum, UINT32_MAX, 2}}, .terms = {{decision(0)}, {decision(1)}}},
      {.code = {{Op::kSum, 0, 1}}, .terms = {{decision(0), kInfinity}}}};
  for (const Program& program : programs) {
    EXPECT_TRUE(refuses([&] { make_cost(program, {0, 1}, 4); }, "malformed"));
  }
  EXPECT_TRUE(refuses([] { make_cost(SmallGame().program("x[1]"), {3, 2}, 4); }, "malformed"));
}

}  // namespace
}  // namespace nashnet

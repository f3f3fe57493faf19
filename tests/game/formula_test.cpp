#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/game/limits.hpp"
#include "tests/support/refuses.hpp"
#include "tests/support/small_game.hpp"

namespace nashnet {
namespace {

const Vector kPoint{2, 3, 5, 7};

struct Meaning {
  std::string formula;
  double value;
};

struct Mistake {
  std::string formula;
  std::string_view advice;
};

void expect_meanings(const std::vector<Meaning>& meanings) {
  for (const auto& [formula, value] : meanings) {
    EXPECT_NEAR(SmallGame().cost(formula)->value(kPoint), value, 1e-12) << formula;
  }
}

void expect_advice(const std::vector<Mistake>& mistakes) {
  for (const Mistake& mistake : mistakes) {
    EXPECT_TRUE(refuses([&] { SmallGame().program(mistake.formula); }, mistake.advice))
        << mistake.formula.substr(0, 80);
  }
}

std::vector<Constraint> constraints(const std::string& formula) {
  return SmallGame().constraints(formula);
}

TEST(Formula, OperatorsBindAsInMathematics) {
  expect_meanings({{"1 + 2*3 - 4/8", 6.5},
                   {"-x[1]^2", -4},
                   {"2^3^2", 512},
                   {"2**-x[1]", 0.25},
                   {"8/2/2 - 1 - 1", 0},
                   {"1 - -x[1] * +3", 7},
                   {"1/-x[1]", -0.5},
                   {"(-x[1])^3", -8},
                   {"x[1]^x[2]", 8},
                   {"sqrt((-x[1])^2)", 2},
                   {".5e1 + 2.", 7},
                   {"3 \u00D7 x[1] \u2212\u00A01", 5}});
}

TEST(Formula, IndicesAreNumbersFormulasOrNames) {
  expect_meanings({{"x[i] + x[i + 1]", 5},
                   {"x[N][2] + x[1][1]", 9},
                   {"x[\"west\"][size['west']]*c[\"south\"]", 21},
                   {"A[2][1] + A[1, 2]", 5},
                   {"x[49/49]", 2},
                   {"x[mod(i, N) + 1]", 3}});
}

TEST(Formula, ReductionsRunOverListsAndLoops) {
  expect_meanings({{"sum(x)", 17},
                   {"sum(x[3]) + sum(c) + sum(A) + sum(size)", 36},
                   {"mean(x) + prod(c)", 34.25},
                   {"max(c) - min(A, 0.5)", 4.5},
                   {"sum(c[j]*x[j][1] for j in players)", 38},
                   {"prod(x[j][1] for j in others)", 15},
                   {"mean(k for k in 2..N + 2)", 3.5},
                   {"sum(k for k in 1..0) + prod(k for k in 1..0)", 1},
                   {"sum(x[j][k] for j in others for k in 1..size[j])", 15},
                   {"sum(j for j in players if j >= 2 if j != 'west')", 2},
                   {"sum(j for j in players if j < 3) + sum(j for j in players if j > 2)", 6},
                   {"sum(i for i in players) + i", 7},
                   {"sum(sum(j*k for k in 1..j) + sum(x) for j in players)", 76},
                   {"sum(sum(sum(j for m in 1..2) for k in 1..2) for j in players)", 24}});
}

TEST(Formula, FunctionsAgreeWithTheStandardLibrary) {
  const double u = 0.4;
  const std::vector<Meaning> functions{
      {"exp", std::exp(u)},     {"expm1", std::expm1(u)}, {"log", std::log(u)},
      {"ln", std::log(u)},      {"log1p", std::log1p(u)}, {"log2", std::log2(u)},
      {"log10", std::log10(u)}, {"sqrt", std::sqrt(u)},   {"sin", std::sin(u)},
      {"cos", std::cos(u)},     {"tan", std::tan(u)},     {"asin", std::asin(u)},
      {"acos", std::acos(u)},   {"atan", std::atan(u)},   {"sinh", std::sinh(u)},
      {"cosh", std::cosh(u)},   {"tanh", std::tanh(u)},   {"asinh", std::asinh(u)},
      {"atanh", std::atanh(u)}, {"erf", std::erf(u)},     {"erfc", std::erfc(u)}};
  for (const auto& [name, value] : functions) {
    expect_meanings({{name + "(0.4)", value}, {name + "(x[1]/5)", value}});
  }
  expect_meanings({{"acosh(x[1])", std::acosh(2)},
                   {"sigmoid(x[1])", 1 / (1 + std::exp(-2))},
                   {"softplus(x[1])", std::log(1 + std::exp(2))},
                   {"hypot(x[2], 4) + pow(x[1], 3)", 13},
                   {"pi", std::numbers::pi},
                   {"abs(-2) + sign(-3) + floor(1.5) + ceil(1.5) + round(2.5) + mod(-1, 3)", 9}});
}

TEST(Formula, AProgramHoldsOnlyItsOwnPlayersNumbers) {
  const Program program = SmallGame().program("c[i]*x[i]", 1);
  EXPECT_EQ(program, (Program{.code = {{Op::kSum, 0, 1}}, .terms = {{decision(1), 3}}}));
}

TEST(Formula, ConstantsAreFoldedAndASumIsWrittenOnce) {
  EXPECT_EQ(SmallGame().program("sum(sin(j)*sqrt(D)*x[1] for j in 1..1000)").code.size(), 1);
  const Program program = SmallGame().program("sum(exp(j*sum(x)^2) for j in 1..3)");
  EXPECT_EQ(std::ranges::count(program.terms, decision(3), &Term::operand), 1);
}

TEST(Formula, AnErrorShowsItsLineWithACaret) {
  expect_advice({{"x[i]^2\n+ \u03B1*price",
                  "name '\u03B1'; define it under parameters\n"
                  "    + \u03B1*price\n"
                  "      ^"},
                 {"x[1] \u00D7 fee", "\n    x[1] \u00D7 fee\n           ^"},
                 {repeated("1 + ", 500) + "fee" + repeated(" + 1", 500), "    ...1 + 1"}});
}

TEST(Formula, AnErrorSaysTheMend) {
  expect_advice({{"", "is missing"},
                 {"x[1] +", "is missing"},
                 {"2x[1]", "write * to multiply"},
                 {"(x[1] + 1)(x[1] - 1)", "write * to multiply"},
                 {"0,5*x[1]", "decimals with a point"},
                 {"(x[1] + 1", "add a )"},
                 {"x[1)", "] is missing"},
                 {"x[1])", "closes nothing"},
                 {"x(1)", "write x[...]"},
                 {"x_1", "write x[1]"},
                 {"x[1]\u00B2", "write ^2"},
                 {"J = x[1]", "right-hand side"},
                 {"d*x[1]", "did you mean 'D'"},
                 {"sqr(x[1])", "nearest is sqrt"},
                 {"log(x[1], 2)", "one argument"},
                 {"x[north]", "in quotes"},
                 {"x['nort']", "did you mean 'north'"},
                 {"x['north]", "never closed"},
                 {"x[0]", "indices start at 1"},
                 {"c[4]", "c has 3 entries"},
                 {"x[1.5]", "whole number"},
                 {"x[x[1]]", "cannot depend on the decisions"},
                 {"D[i]", "remove this index"},
                 {"c*x[1]", "an index such as [i]"},
                 {"x[3]^2", "a cost must be one number, but this is a vector of 2 entries"},
                 {"x[j]", "for j in"},
                 {"sum(x[j] for j in 1:3)", "1..n"},
                 {"sum(x[j] for j in D)", "a range such as"},
                 {"exp(x[j] for j in others)", "belongs inside"},
                 {"sum(typo for j in 1..0)", "unknown name 'typo'"},
                 {"mean(j for j in 1..0)", "over nothing"},
                 {"floor(x[1])", "floor jumps"},
                 {"x[1] <= 3", "lower, upper, constraints or shared"},
                 {"x[1]/(i - 1)", "for player north, this divides by zero"},
                 {"x[1]*log(-D)", "undefined"},
                 {"1e200*x[1]*1e200", "too large"},
                 {"x[1] + inf", "infinite"},
                 {"1e999", "too large"}});
}

TEST(Formula, PastALimitItIsRefused) {
  const std::size_t deep = kMaxFormulaNesting;
  expect_meanings({{repeated("(", deep - 1) + "2" + repeated(")", deep - 1), 2},
                   {"0" + repeated("+x[1]", kMaxFormulaBytes / 5 - 1), 39'998}});
  expect_advice({{repeated("(", deep) + "2" + repeated(")", deep), "nests deeper"},
                 {repeated("-", 50'000) + "1", "nests deeper"},
                 {repeated("1^", 20'000) + "1", "nests deeper"},
                 {"sum(1" + repeated(" for j in 1..1", 5'000) + ")", "nests deeper"},
                 {"1" + repeated("+1", kMaxFormulaBytes / 2), "longer than the limit"},
                 {"sum(j for j in 1..1e12)", "passes the limit"},
                 {"sum(j for j in 1..1e300)", "too large"},
                 {"sum(1 for j in 1..1e5 for k in 1..1e5 if k < 0)", "passes the limit"}});
}

TEST(Constraint, IsStoredAsAnUpperLimitOnAWeightedSum) {
  const Constraint limit = constraints("2*(x[1] - 1) >= x[3][2]/4 + D")[0];
  EXPECT_EQ(limit.terms, (std::vector<Term>{{0, -2}, {3, 0.25}}));
  EXPECT_EQ(limit.bound, -12);
  EXPECT_FALSE(limit.is_equality);
  EXPECT_TRUE(constraints("sum(x) == 1")[0].is_equality);
}

TEST(Constraint, ALoopAtItsEndMakesSeveral) {
  const auto limits = constraints("sum(x[i]) <= c[i] for i in players");
  ASSERT_EQ(limits.size(), 3);
  EXPECT_EQ(limits[2].terms, (std::vector<Term>{{2, 1}, {3, 1}}));
  EXPECT_EQ(limits[2].bound, 5);
  EXPECT_EQ(limits[2].text, "sum(x[i]) <= c[i], i = 3");
}

TEST(Constraint, MustBeAConvexComparison) {
  for (const Mistake& mistake : std::vector<Mistake>{{"x[1]*x[2] <= 1", "not convex"},
                                                     {"sqrt(x[1]) <= 1", "not convex"},
                                                     {"sum(x)", "<=, >= or =="},
                                                     {"sum(x) < 1", "<=, >= or =="},
                                                     {"sum(x) = 1", "== in a constraint"},
                                                     {"x[1]^2 == 1", "must be linear"},
                                                     {"x[i] <= 1", "no one player"},
                                                     {"x[1] <= x[1]", "no decision"},
                                                     {"x[1] <= k for k in 1..2000", "limit"}}) {
    EXPECT_TRUE(refuses([&] { constraints(mistake.formula); }, mistake.advice)) << mistake.formula;
  }
}

}  // namespace
}  // namespace nashnet

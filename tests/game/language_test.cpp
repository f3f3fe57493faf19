// Vectors, definitions, kinks and constraints in formulas.

#include <cmath>

#include "core/game/limits.hpp"
#include "tests/support/refuses.hpp"
#include "tests/support/small_game.hpp"

namespace nashnet {
namespace {

using Definitions = std::vector<DefinitionText>;

const Vector kPoint{2, 3, 5, 7};
constexpr PlayerIndex kWest = 2;

double value_of(const std::string& formula, const Definitions& definitions = {}) {
  return SmallGame(definitions).cost(formula, kWest)->value(kPoint);
}

testing::AssertionResult is_refused(const std::string& formula, std::string_view advice,
                                    const Definitions& definitions = {}) {
  return refuses([&] { SmallGame(definitions).program(formula, kWest); }, advice);
}

TEST(Vectors, OperatorsGoEntryByEntryAndANumberIsBroadcast) {
  EXPECT_EQ(value_of("sum(x[i]*A[1] + x[1])"), 23);
  EXPECT_EQ(value_of("sum((x[i] - 1)^2/[2, 4])"), 17);
  EXPECT_EQ(value_of("sum(sqrt(A*A))"), 10);
  EXPECT_EQ(value_of("sum(j*x[i] for j in others)[2]"), 21);
  EXPECT_EQ(value_of("mean(A[j] for j in 1..2)[1]"), 2);
}

TEST(Vectors, ProductsAndNormsAreThoseOfNumPy) {
  EXPECT_EQ(value_of("(A @ x[i])[1]"), 19);
  EXPECT_EQ(value_of("(x[i] @ A)[1]"), 26);
  EXPECT_EQ(value_of("(transpose(A) @ x[i])[1]"), 26);
  EXPECT_EQ(value_of("x[i] @ A @ x[i]"), 396);
  EXPECT_EQ(value_of("(A @ transpose([[1, 0], [1, 1], [0, 2]]))[2, 3]"), 8);
  EXPECT_EQ(value_of("dot(x[i], A[2]) + sumsq(x[i])"), 117);
  EXPECT_EQ(value_of("cumsum([x[j][1] for j in players])[3]"), 10);
  EXPECT_EQ(value_of("norm(x[i] - [2, 11])"), 5);
  EXPECT_EQ(value_of("norm(x[i] - [2, 11], 1)"), 7);
  EXPECT_EQ(value_of("norm(x[i] - [2, 11], inf)"), 4);
}

TEST(Vectors, MaxAndMinTakeArgumentsAVectorOrALoop) {
  EXPECT_EQ(value_of("sum(max(x[i], 6))"), 13);
  EXPECT_EQ(value_of("max(x[i])"), 7);
  EXPECT_EQ(value_of("-min(x[i][k]*k for k in 1..2)"), -5);
  EXPECT_EQ(value_of("sum(max(c - 3, 0))"), 2);
  EXPECT_EQ(value_of("sum(max(+c, 4))"), 13);
}

TEST(Vectors, MaxOfNothingButParametersStaysOneNumber) {
  SmallGame game;
  EXPECT_EQ(game.cost("sum(max(c, 4))")->value(kPoint), 5);
  EXPECT_EQ(game.scope.notices().size(), 1);
}

TEST(Vectors, ALoopRunsOverNeighboursOrAList) {
  EXPECT_EQ(value_of("sum(x[j] for j in neighbours)"), 5);
  EXPECT_EQ(value_of("sum(j for j in neighbours for i in 1..1) + sum(c[j] for j in A[1])"), 8);
  EXPECT_EQ(value_of("sum(j for i in 1..1 for j in neighbours)"), 3);
  EXPECT_EQ(value_of("sum(j for j in neighbours)", {{"neighbours", "[1, 3]"}}), 4);
}

TEST(Vectors, ShapesThatDoNotMatchAreBothNamed) {
  EXPECT_TRUE(is_refused("sum(x[i] - c)", "a vector of 2 entries and a vector of 3 entries"));
  EXPECT_TRUE(is_refused("sum(A @ c)", "a 2 x 2 matrix @ a vector of 3 entries"));
  EXPECT_TRUE(is_refused("sum(A*x[i])", "@ is the matrix product"));
  EXPECT_TRUE(is_refused("sum(sum(x[j] for j in players))", "a number and a vector of 2"));
  EXPECT_TRUE(is_refused("sumsq(x)", "differ in length"));
  EXPECT_TRUE(is_refused("norm(A)", "takes a vector"));
  EXPECT_TRUE(is_refused("norm(c, 3)", "1, 2 or inf"));
  EXPECT_TRUE(is_refused("(A @ x[i])[3]", "has no entry 3"));
}

TEST(Vectors, ASumThatIsTheSameForAllPlayersIsWrittenOutOnce) {
  SmallGame game;
  const Formula formula = read_formula("sum(x[1]/k for k in 1..1000) + sum(i*j for j in players)",
                                       Purpose::kCost, game.scope);
  compile_cost(formula, game.scope, 0, false);
  const std::size_t first = game.scope.spend(0);
  const Program second = compile_cost(formula, game.scope, 1, false);
  EXPECT_LT(game.scope.spend(0) - first, first / 3);
  EXPECT_EQ(second, SmallGame().program(formula.text, 1));
}

TEST(Definitions, ReadEachOtherInAnyOrderAndFollowI) {
  const Definitions definitions{{"bill", "price*sum(x[i])"}, {"price", "D - x[1]"}};
  EXPECT_EQ(value_of("bill", definitions), 96);
  EXPECT_EQ(value_of("sum(bill for i in players)", definitions), 136);
  EXPECT_TRUE(
      refuses([&] { SmallGame(definitions).constraints("bill <= 1"); }, "bill depends on i"));
}

TEST(Definitions, RecurForwardsOrBackwardsAndFarWithoutExhaustingTheStack) {
  EXPECT_EQ(value_of("s[3][2]", {{"s[t]", "2*s[t-1] + t"}, {"s[0]", "x[i]"}}), 67);
  EXPECT_EQ(value_of("s[3]", {{"s[t+1]", "s[t] + t"}, {"s[1]", "0"}}), 3);
  EXPECT_EQ(value_of("v[8]", {{"v[D]", "1"}, {"v[t]", "t*v[t+1]"}}), 72);
  EXPECT_EQ(value_of("s['south', 2]", {{"s[j][0]", "c[j]"}, {"s[j, t]", "j*s[j][t-1]"}}), 12);
  EXPECT_EQ(value_of("f[50]", {{"f[0]", "0"}, {"f[1]", "1"}, {"f[n]", "f[n-1] + f[n-2]"}}),
            12586269025);
  EXPECT_EQ(value_of("s[4000]", {{"s[0]", "0"}, {"s[t]", "s[t-1] + x[1]"}}), 8000);
}

TEST(Definitions, ThatNeverEndAreRefused) {
  EXPECT_TRUE(is_refused("s[2]", "no base case", {{"s[t]", "s[t-1] + x[i][t]"}}));
  EXPECT_TRUE(is_refused("s[2]", "no base case", {{"s[t]", "s[t-1] + 1"}}));
  EXPECT_TRUE(is_refused("s[2]", "must reach a base case", {{"s[5]", "0"}, {"s[t]", "s[t-1]"}}));
  EXPECT_TRUE(is_refused("a", "cycle: a -> b -> a", {{"a", "b + 1"}, {"b", "2*a"}}));
  EXPECT_TRUE(is_refused("s[1]", "s[1] is not defined", {{"s[0]", "1"}}));
  EXPECT_TRUE(is_refused("s", "index by index", {{"s[t]", "t"}}));
  EXPECT_TRUE(is_refused("1", "defined twice", {{"s[t]", "t"}, {"s[k]", "k"}}));
  EXPECT_TRUE(is_refused("1", "already has a meaning", {{"D", "1"}}));
}

TEST(Kinks, AreAcceptedWhereTheCostStaysConvex) {
  for (const std::string formula :
       {"3*max(x[i][1], 0) + 2*min(x[i][1], 0)", "-abs(x[1])*x[i][1]", "sumsq(max(x[i] - 1, 0))",
        "x[i][1]^2 - max(abs(x[i][1]) - 1, 0)^2", "norm(max(x[i], 0))", "max(x[i]^2)",
        "-log(20 + min(x[i]))", "-(D - x[1])*min(x[i][1], 4)", "-norm(x[i])^2"}) {
    EXPECT_TRUE(std::isfinite(value_of(formula))) << formula;
  }
}

TEST(Kinks, ThatAreConcaveArePointedAt) {
  EXPECT_TRUE(is_refused("abs(x[i][1]) - abs(x[i][2])", "abs(x[i][2])\n                   ^"));
  for (const std::string formula :
       {"min(x[i])", "-norm(x[i])", "2*max(x[i][1], 0) + 3*min(x[i][1], 0)", "abs(x[i][1]^2 - 1)",
        "max(0, 1 - abs(x[i][1]))", "(abs(x[i][1]) - 1)^2", "-abs(x[i][1] - 5000)"}) {
    EXPECT_TRUE(is_refused(formula, "not convex in the player's own decision")) << formula;
  }
}

TEST(Kinks, AreLimited) {
  EXPECT_TRUE(is_refused("sum(abs(x[1] - k) for k in 0..1e5)", "limit of 2000 kinks"));
}

TEST(Constraints, ChainsAndVectorsGiveARowForEachLinkAndEntry) {
  const std::vector<Constraint> rows = SmallGame().constraints("0 <= x[3] <= A[2]");
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[1].terms, (std::vector<Term>{{3, -1}}));
  EXPECT_EQ(rows[3].bound, 4);
  EXPECT_EQ(rows[3].text, "0 <= x[3] <= A[2], comparison 2, entry 2");
}

TEST(Constraints, AnOwnersNeedBeConvexOnlyInItsOwnDecision) {
  EXPECT_FALSE(SmallGame().constraints("x[1]*sum(x[i]) == sin(x[2])", kWest)[0].is_linear());
  EXPECT_EQ(SmallGame().constraints("x[i] <= [inf, 1]", kWest).size(), 1);
  for (const std::string formula : {"norm(x[i]) >= 1", "prod(x[i]) >= 1", "min(x[i]) <= 1"}) {
    EXPECT_TRUE(refuses([&] { SmallGame().constraints(formula, kWest); }, "not convex")) << formula;
  }
}

TEST(Gradient, StandsForACostWithNoValue) {
  SmallGame game;
  const auto compile = [&](const std::string& text) {
    return compile_gradient(read_formula(text, Purpose::kCost, game.scope), game.scope, kWest);
  };
  for (const std::string text : {"A @ x[i] + x[1]", "A @ x[i] + max(x[1], 0)"}) {
    const auto cost = make_cost(compile(text), {2, 2}, 4);
    Vector gradient(2);
    Vector jacobian(8);
    cost->gradient(kPoint, gradient);
    cost->jacobian(kPoint, jacobian);
    EXPECT_TRUE(std::isnan(cost->value(kPoint)));
    EXPECT_EQ(gradient, (Vector{21, 45}));
    EXPECT_EQ(jacobian, (Vector{1, 0, 1, 2, 1, 0, 3, 4}));
  }
  EXPECT_TRUE(refuses([&] { compile("x[1]"); }, "the gradient is a number"));
}

}  // namespace
}  // namespace nashnet

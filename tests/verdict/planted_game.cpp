#include "tests/verdict/planted_game.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "tests/support/hand_made_games.hpp"

// Each game is written in u = (x - best) / unit, and has a monotone pseudogradient that vanishes,
// or is held by a limit, at u = 0. Each cost is then multiplied by a unit of money of its own.

namespace nashnet {
namespace {

constexpr const char* kOwn = "((x[i] - best[i])/unit[i])";
constexpr const char* kTotal = "sum((x[j] - best[j])/unit[j] for j in players)";
constexpr const char* kOthersMean = "mean((x[j] - best[j])/unit[j] for j in others)";
constexpr const char* kCoupling = "sum(M[i][j]*(x[j] - best[j])/unit[j] for j in others)";

class Planter {
 public:
  explicit Planter(std::uint32_t seed) : random_(seed), players_(2 + random_() % 5) {
    const double common_unit = chance(0.3) ? decades(-12, 6) : 1;
    const bool has_mixed_units = chance(0.4);
    const bool has_mixed_money = chance(0.5);
    for (std::size_t k = 0; k < players_; ++k) {
      unit_.push_back(common_unit * (has_mixed_units ? decades(0, 6) : 1));
      money_.push_back(has_mixed_money ? decades(-6, 6) : 1);
      best_.push_back(unit_.back() * draw(random_, 1, 5));
      start_.push_back(0);
    }
  }

  PlantedGame plant(std::size_t family) {
    static constexpr std::array kFamilies{
        &Planter::units,     &Planter::offset, &Planter::nonlinear, &Planter::penalty,
        &Planter::barrier,   &Planter::pole,   &Planter::valley,    &Planter::flat_minimum,
        &Planter::bounds,    &Planter::budget, &Planter::drift,     &Planter::tail,
        &Planter::undefined, &Planter::cliff};
    planted_.solution = best_;
    const std::string cost = (this->*kFamilies[family % kFamilies.size()])();
    planted_.game = fmt::format(
        "\n  parameters: {{best: {}, unit: {}, money: {}, M: {}{}}}\n  start: {}\n{}  cost: "
        "money[i]*({})\n",
        list(best_), list(unit_), list(money_), coupling_matrix(), more_parameters_, list(start_),
        more_keys_, cost);
    planted_.topology = "digraph {";
    const Digraph graph = random_graph(players_, random_);
    for (const Arrow& arrow : graph.arrows()) {
      planted_.topology += fmt::format(" {} -> {};", arrow.sender + 1, arrow.listener + 1);
    }
    planted_.topology += " }";
    return planted_;
  }

 private:
  bool chance(double probability) { return draw(random_, 0, 1) < probability; }
  double decades(double low, double high) { return std::pow(10, draw(random_, low, high)); }
  static std::string list(const Vector& values) {
    return fmt::format("[{}]", fmt::join(values, ", "));
  }

  /// With a unit diagonal, its symmetric part is diagonally dominant.
  std::string coupling_matrix() {
    const auto others = static_cast<double>(players_ - 1);
    std::vector<Vector> matrix(players_, Vector(players_));
    for (std::size_t k = 0; k < players_; ++k) {
      for (std::size_t l = 0; l < k; ++l) {
        const double even = draw(random_, -0.8, 0.8) / others;
        const double odd = draw(random_, -0.7, 0.7);
        matrix[k][l] = even + odd;
        matrix[l][k] = even - odd;
      }
    }
    std::vector<std::string> rows;
    for (const Vector& row : matrix) rows.push_back(list(row));
    return fmt::format("[{}]", fmt::join(rows, ", "));
  }

  static std::string quadratic() { return fmt::format("{0}^2/2 + {0}*{1}", kOwn, kCoupling); }

  void describe(const char* family, bool consensus_must_solve, bool flood_must_solve) {
    planted_.family = family;
    planted_.consensus_must_solve = consensus_must_solve;
    planted_.flood_must_solve = flood_must_solve;
  }

  void describe_unsolvable(const char* family) {
    describe(family, false, false);
    planted_.solution.clear();
  }

  std::string units() {
    describe("units", true, true);
    return quadratic();
  }

  std::string offset() {
    const double shift = decades(0, 12);
    describe("offset", shift < 1e6, shift < 1e6);
    planted_.solution[0] = best_[0] += shift * unit_[0];
    return fmt::format("{} + {}", quadratic(), decades(0, 15));
  }

  std::string nonlinear() {
    describe("nonlinear", true, true);
    const std::array terms{"log(cosh({0}))", "exp({0}) - {0}", "{0}^4", "sqrt(1 + {0}^2)"};
    return quadratic() + " + " + fmt::format(fmt::runtime(terms[random_() % terms.size()]), kOwn);
  }

  std::string penalty() {
    const double weight = decades(0, 20);
    describe("penalty", weight < 10, weight < 1e6);
    return fmt::format("{} + {}*{}^2", quadratic(), weight, kTotal);
  }

  /// The linear term cancels the barrier's slope at a distance of `gap` from it.
  std::string barrier() {
    const double gap = decades(-12, 0);
    const double slope = draw(random_, 1, 30);
    describe("barrier", false, gap > 1e-6);
    if (chance(0.2)) {  // From right beside it, where every Newton step is tiny.
      for (std::size_t k = 0; k < players_; ++k) start_[k] = best_[k];
      start_[0] += unit_[0] * (0.5 + gap * (1 - decades(-3, -1)));
      start_[1] -= unit_[1] * 0.5;
    }
    return fmt::format("{} - {}*log({} - {}) - {}*{}", quadratic(), slope * gap, gap, kTotal, slope,
                       kOwn);
  }

  std::string pole() {
    const double gap = decades(-2, 0.5);
    const double slope = draw(random_, 1, 30);
    const int order = 1 + static_cast<int>(random_() % 3);
    describe("pole", false, true);
    return fmt::format("{} + {}/({} - {})^{} - {}*{}", quadratic(),
                       slope * std::pow(gap, order + 1) / order, gap, kTotal, order, slope, kOwn);
  }

  std::string valley() {
    const double depth = decades(-14.5, -1);
    describe("valley", false, depth > 1e-7);
    return fmt::format("{0}^2/2 - {1}*{0}*{2}", kOwn, 1 - depth, kOthersMean);
  }

  std::string flat_minimum() {
    describe("flat minimum", false, false);
    return fmt::format("{}^{} + {}*{}^4", kOwn, 4 + 2 * (random_() % 3), decades(-3, 1), kTotal);
  }

  /// Upper bounds that bind firmly, barely or just not, sometimes under a penalty.
  std::string bounds() {
    const double weight = chance(0.5) ? 0 : decades(0, 14);
    describe("bounds", weight == 0, weight < 1e5);
    Vector upper = best_;
    Vector prices(players_);
    for (std::size_t k = 0; k < players_; ++k) {
      if (chance(0.5)) {
        prices[k] = chance(0.2) ? 0 : decades(-9, 1);
      } else {
        upper[k] += unit_[k] * decades(-9, 1);
      }
    }
    more_parameters_ = ", price: " + list(prices);
    more_keys_ = fmt::format("  upper: {}\n", list(upper));
    return fmt::format("{} + {}*{}^2 - price[i]*{}", quadratic(), weight, kTotal, kOwn);
  }

  /// All pay one price for a shared constraint, so they count in one unit of money.
  std::string budget() {
    const double depth = chance(0.5) ? 1 : decades(-12, 0);
    describe("shared", false, depth > 1e-5);
    planted_.has_shared = true;
    money_.assign(players_, money_[0]);
    more_keys_ = fmt::format("  shared: ['{} {} 0']\n", kTotal, chance(0.5) ? "<=" : "==");
    return fmt::format("{}*({}) - {}*{}", depth, quadratic(), decades(-6, 1), kOwn);
  }

  std::string drift() {
    describe_unsolvable("no solution: drift");
    const char* shape = chance(0.5) ? "({0} - {1} - {2})^2" : "log(cosh({0} - {1} - {2}))";
    return fmt::format(fmt::runtime(shape), kOwn, kOthersMean, decades(-9, 1));
  }

  std::string tail() {
    describe_unsolvable("no solution: tail");
    const std::array terms{"exp(-{0})",          "1/(6 + {0})",           "-log(6 + {0})",
                           "log(1 + exp(-{0}))", "sqrt(1 + {0}^2) - {0}", "-tanh({0}/4)"};
    return fmt::format(fmt::runtime(terms[random_() % terms.size()]), kOwn);
  }

  /// The slopes vanish only where the costs are undefined, or beyond a pole.
  std::string undefined() {
    describe_unsolvable("no solution: undefined");
    const std::array terms{"log(-{1} - {0})", "sqrt(-{1} - {0})", "1/(-{1} - {0})^2",
                           "log(({1} + {0})^2)"};
    return quadratic() + " + " +
           fmt::format(fmt::runtime(terms[random_() % terms.size()]), kOthersMean,
                       decades(-4, -0.1));
  }

  /// The bound is a local minimum, but the cost curves down for ever.
  std::string cliff() {
    describe_unsolvable("no solution: concave");
    more_keys_ = fmt::format("  upper: {}\n", list(best_));
    return fmt::format("-{0} - {1}*{0}^{2}", kOwn, decades(-6, -3), chance(0.5) ? 2 : 4);
  }

  std::mt19937 random_;
  std::size_t players_;
  Vector best_;
  Vector unit_;
  Vector money_;
  Vector start_;
  std::string more_parameters_;
  std::string more_keys_;
  PlantedGame planted_;
};

}  // namespace

PlantedGame plant_game(std::uint32_t seed) { return Planter(seed).plant(seed); }

}  // namespace nashnet

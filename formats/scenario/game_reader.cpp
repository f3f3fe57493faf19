#include "formats/scenario/game_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/game/formula/sums.hpp"
#include "core/game/limits.hpp"
#include "core/spelling.hpp"
#include "formats/scenario/dynamics_reader.hpp"
#include "formats/scenario/formula_reader.hpp"
#include "formats/scenario/values.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

/// A method that reads only sums gets a game written out too, up to this many players times
/// coordinates.
constexpr std::size_t kSmallGame = 2'000'000;

class GameReader {
 public:
  GameReader(const Field& section, const Digraph& graph, Inputs& inputs, Aggregate aggregate)
      : aggregate_(aggregate),
        keys_(section.as(Section::kGame)),
        names_(graph.names()),
        inputs_(inputs),
        scope_(names_),
        values_(scope_, inputs),
        formulas_(scope_),
        players_(values_.by_player(keys_["players"])) {
    for (std::optional<Field>& player : players_) {
      if (player) player = player->as(Section::kPlayer);
    }
    for (PlayerIndex player = 0; player < graph.size(); ++player) {
      std::vector<PlayerIndex> heard;
      for (const Neighbour& neighbour : graph.in_neighbours(player))
        heard.push_back(neighbour.sender);
      scope_.set_neighbours(player, std::move(heard));
    }
  }

  Game read() {
    values_.define_parameters(keys_["parameters"]);
    read_layout();
    read_box();
    read_start();
    scope_.set_domain(game_.box, game_.start);
    formulas_.define(keys_["define"]);
    const std::size_t dimension = game_.layout.dimension();
    const bool is_large = names_.size() > kMaxPlayers || dimension > kMaxCoordinates;
    if (is_large || aggregate_ == Aggregate::kAlways) read_aggregative_form();
    game_.is_written_out =
        !is_large && (!game_.aggregative || names_.size() * dimension <= kSmallGame);
    game_.costs = game_.is_written_out ? read_players() : placeholders();
    game_.shared = formulas_.compile_shared(keys_["shared"], game_);
    game_.plants = read_plants(keys_, players_, names_, game_.layout, values_);
    gather_notices();
    return std::move(game_);
  }

 private:
  /// The field that gives `player` its `key`: its own if it has one, else everyone's.
  [[nodiscard]] Field field_for(PlayerIndex player, std::string_view key) const {
    return has_own(player, key) ? (*players_[player])[key] : keys_[key];
  }
  [[nodiscard]] bool has_own(PlayerIndex player, std::string_view key) const {
    return players_[player] && (*players_[player])[key];
  }

  std::vector<Value> per_player(std::string_view key, double fallback) {
    std::vector<Value> values = keys_[key] ? values_.for_everyone(keys_[key])
                                           : std::vector<Value>(names_.size(), {fallback});
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      if (has_own(player, key)) values[player] = values_.for_player(field_for(player, key), player);
    }
    return values;
  }

  Vector per_coordinate(std::string_view key, double fallback) {
    const std::vector<Value> values = per_player(key, fallback);
    Vector joint;
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      const Value& value = values[player];
      const std::size_t size = game_.layout.block(player).size;
      if (!value.is_list()) {
        joint.insert(joint.end(), size, value.number);
      } else if (value.entries.size() == size &&
                 std::ranges::none_of(value.entries, &Value::is_list)) {
        for (const Value& entry : value.entries) joint.push_back(entry.number);
      } else {
        field_for(player, key)
            .fail(fmt::format("player {} has size {}, so give it one number or a list of {}",
                              names_[player], size, size));
      }
    }
    return joint;
  }

  void read_layout() {
    std::vector<std::size_t> sizes;
    for (const Value& size : per_player("size", 1)) {
      if (size.is_list() || size.number < 1 || size.number > kMaxPlayerCoordinates ||
          size.number != std::floor(size.number)) {
        field_for(sizes.size(), "size")
            .fail(fmt::format("player {} needs one whole number, from 1 to the limit of {}",
                              names_[sizes.size()], kMaxPlayerCoordinates));
      }
      sizes.push_back(static_cast<std::size_t>(size.number));
    }
    game_.layout = Layout(sizes);
    const std::size_t limit =
        aggregate_ == Aggregate::kNever ? kMaxCoordinates : kMaxAggregativeCoordinates;
    if (game_.layout.dimension() > limit) {
      keys_["size"].fail(fmt::format("the players have {} coordinates in all, over the limit of {}",
                                     game_.layout.dimension(), limit));
    }
    values_.set_layout(game_.layout);
  }

  template <typename Visitor>
  void for_each_coordinate(Visitor visit) const {
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      const Block block = game_.layout.block(player);
      for (std::size_t k = block.offset; k < block.end(); ++k) visit(player, k);
    }
  }

  void read_box() {
    game_.box = {per_coordinate("lower", -kInfinity), per_coordinate("upper", kInfinity)};
    for_each_coordinate([&](PlayerIndex player, std::size_t k) {
      const double lower = game_.box.lower[k];
      const double upper = game_.box.upper[k];
      if (lower <= upper && lower != kInfinity && upper != -kInfinity) return;
      field_for(player, has_own(player, "upper") || upper == -kInfinity ? "upper" : "lower")
          .fail(fmt::format("no decision of player {} lies between lower {} and upper {}",
                            names_[player], lower, upper));
    });
  }

  void read_start() {
    game_.start = per_coordinate("start", 0);
    for_each_coordinate([&](PlayerIndex player, std::size_t k) {
      game_.start[k] = std::clamp(game_.start[k], game_.box.lower[k], game_.box.upper[k]);
      if (std::isinf(game_.start[k])) field_for(player, "start").fail("a start must be finite");
    });
  }

  void read_aggregative_form() try {
    SumTable sums;
    scope_.set_sums(&sums);
    AggregativeForm& form = game_.aggregative.emplace();
    for (PlayerCost& cost : read_players()) {
      form.players.push_back({std::move(cost), sums.summands_of(form.players.size())});
    }
    form.sums = sums.names();
    form.sums_at_start = sums.at_start();
    scope_.set_sums(nullptr);
  } catch (const InputError& error) {
    if (aggregate_ == Aggregate::kAlways) throw;
    throw InputError(
        fmt::format("{}\n    note: over the limit of {} players or {} coordinates in all, a game "
                    "must be aggregative",
                    error.what(), kMaxPlayers, kMaxCoordinates));
  }

  /// All that is told of a cost that is not written out: whether it is private, or a payoff.
  [[nodiscard]] std::vector<PlayerCost> placeholders() const {
    std::vector<PlayerCost> costs;
    for (const auto& [cost, summands] : game_.aggregative->players) {
      costs.push_back({cost.program ? std::optional(Program{}) : std::nullopt, cost.is_payoff});
    }
    return costs;
  }

  std::vector<PlayerCost> read_players() {
    std::vector<PlayerCost> costs = read_costs();
    read_constraints(costs);
    return costs;
  }

  std::vector<PlayerCost> read_costs() {
    std::vector<PlayerCost> costs;
    const std::optional<SourceFormula> common = formulas_.read_objective(keys_);
    for (const std::string& name : inputs_.supplied) {
      if (std::ranges::find(names_, name) != names_.end()) continue;
      keys_.fail(fmt::format("there is no player '{}'{}", name, did_you_mean(name, names_)));
    }
    const Phase compiling(inputs_.log, "compiling the costs");
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      compiling.count(player, names_.size());
      if (inputs_.supplied.contains(names_[player])) {
        costs.emplace_back();
        continue;
      }
      const std::optional<Field>& keys = players_[player];
      const std::optional<SourceFormula> own =
          keys ? formulas_.read_objective(*keys) : std::nullopt;
      if (keys && (*keys)["private"].flag()) {
        if (own) own->field.fail("a private player's cost goes in the file for 'agent --cost'");
        costs.emplace_back();
        continue;
      }
      if (!own && !common) {
        keys_.fail(
            fmt::format("player {} has no cost; give game.cost or game.payoff, as in "
                        "'cost: (x[i] - 1)^2 + x[i]*sum(x)'",
                        names_[player]));
      }
      const SourceFormula& objective = own ? *own : *common;
      costs.push_back(formulas_.compile_objective(objective, player));
      require_defined_at_start(player, *costs.back().program, objective.field);
    }
    return costs;
  }

  void require_defined_at_start(PlayerIndex player, const Program& program,
                                const Field& formula) const {
    const auto [own, box, x] = scope_.region(player);
    const auto cost = make_cost(program, own, x.size());
    Vector gradient(own.size);
    cost->gradient(x, gradient);
    const bool has_value = std::isfinite(cost->value(x));
    if ((has_value || formula.key() == "gradient") &&
        std::ranges::all_of(gradient, [](double g) { return std::isfinite(g); }))
      return;
    const VectorView start = own.of(x);
    constexpr std::size_t kShown = 6;
    formula.fail(fmt::format(
        "player {}'s {} {} at the start, where its decision is {}{}; set game.start to a point "
        "with no division by 0 and no log or root of 0 or less",
        names_[player], formula.key(), has_value ? "has no finite slope" : "is undefined",
        fmt::join(start.first(std::min(own.size, kShown)), ", "),
        own.size > kShown ? ", ..." : ""));
  }

  void read_constraints(std::vector<PlayerCost>& costs) {
    const std::vector<SourceFormula> common = formulas_.read_constraints(keys_["constraints"]);
    const Phase compiling(inputs_.log, "compiling the constraints");
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      compiling.count(player, names_.size());
      const std::vector<SourceFormula> own =
          players_[player] ? formulas_.read_constraints((*players_[player])["constraints"])
                           : std::vector<SourceFormula>();
      costs[player].constraints = formulas_.compile_own({&common, &own}, player);
    }
  }

  void gather_notices() {
    std::vector<std::string> used = scope_.parameter_names();
    std::erase_if(used, [&](const std::string& name) { return !scope_.was_used(name); });
    for (const Field& parameter : keys_["parameters"].entries()) {
      // On the command line, that is most likely a typo which would go unseen in a sweep.
      if (parameter.node().origin->is_file || scope_.was_used(parameter.key())) continue;
      scope_.add_notice(fmt::format("no formula uses the parameter {}{}", parameter.key(),
                                    did_you_mean(parameter.key(), used)));
    }
    inputs_.notices.insert(inputs_.notices.end(), scope_.notices().begin(), scope_.notices().end());
  }

  Aggregate aggregate_;
  Field keys_;
  const std::vector<std::string>& names_;
  Inputs& inputs_;
  Scope scope_;
  ValueReader values_;
  FormulaReader formulas_;
  std::vector<std::optional<Field>> players_;
  Game game_;
};

}  // namespace

Game read_game(const Field& section, const Digraph& graph, Inputs& inputs, Aggregate aggregate) {
  return GameReader(section, graph, inputs, aggregate).read();
}

PlayerCost read_cost_file(const Field& root, const PrivateContext& context, Inputs& inputs) {
  const Field keys = root.as(Section::kCostFile);
  Scope scope(context.names);
  scope.set_layout(context.layout);
  if (!context.start.empty()) scope.set_domain(context.box, context.start);
  if (context.neighbours) scope.set_neighbours(context.self, *context.neighbours);
  ValueReader(scope, inputs).define_parameters(keys["parameters"]);
  FormulaReader formulas(scope);
  formulas.define(keys["define"]);
  const std::optional<SourceFormula> objective = formulas.read_objective(keys);
  if (!objective) keys.fail("give this player's cost or payoff, as in 'cost: (x[i] - 1)^2'");
  PlayerCost cost = formulas.compile_objective(*objective, context.self);
  const std::vector<SourceFormula> constraints = formulas.read_constraints(keys["constraints"]);
  cost.constraints = formulas.compile_own({&constraints}, context.self);
  return cost;
}

}  // namespace nashnet

#include "formats/scenario/game_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/feasibility.hpp"
#include "core/game/formula/compile.hpp"
#include "core/game/limits.hpp"
#include "core/spelling.hpp"
#include "formats/scenario/dynamics_reader.hpp"
#include "formats/scenario/values.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

/// A `cost` or a `payoff`, ready to be compiled for any player.
struct Objective {
  Field field;
  Formula formula;

  [[nodiscard]] PlayerCost compile(Scope& scope, PlayerIndex player) const {
    const bool is_payoff = field.key() == "payoff";
    return {in_formula(field, [&] { return compile_cost(formula, scope, player, is_payoff); }),
            is_payoff};
  }
};

std::optional<Objective> read_objective(const Field& keys, Scope& scope) {
  if (keys["cost"] && keys["payoff"]) keys["payoff"].fail("give a cost or a payoff, not both");
  const Field field = keys["cost"] ? keys["cost"] : keys["payoff"];
  if (!field) return std::nullopt;
  return Objective{
      field, in_formula(field, [&] { return read_formula(field.text(), Purpose::kCost, scope); })};
}

class GameReader {
 public:
  GameReader(const Field& section, const std::vector<std::string>& names, Inputs& inputs)
      : keys_(section.as(Section::kGame)),
        names_(names),
        inputs_(inputs),
        scope_(names),
        values_(scope_, inputs),
        players_(values_.by_player(keys_["players"])) {
    for (std::optional<Field>& player : players_) {
      if (player) player = player->as(Section::kPlayer);
    }
  }

  Game read() {
    values_.define_parameters(keys_["parameters"]);
    read_layout();
    read_box();
    read_start();
    read_costs();
    read_shared();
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
    if (game_.layout.dimension() > kMaxCoordinates) {
      keys_["size"].fail(fmt::format("the players have {} coordinates in all, over the limit of {}",
                                     game_.layout.dimension(), kMaxCoordinates));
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

  void read_costs() {
    const std::optional<Objective> common = read_objective(keys_, scope_);
    for (const std::string& name : inputs_.supplied) {
      if (std::ranges::find(names_, name) != names_.end()) continue;
      keys_.fail(fmt::format("there is no player '{}'{}", name, did_you_mean(name, names_)));
    }
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      if (inputs_.supplied.contains(names_[player])) {
        game_.costs.emplace_back();
        continue;
      }
      const std::optional<Field>& keys = players_[player];
      const std::optional<Objective> own = keys ? read_objective(*keys, scope_) : std::nullopt;
      if (keys && (*keys)["private"].flag()) {
        if (own) own->field.fail("a private player's cost goes in the file for 'agent --cost'");
        game_.costs.emplace_back();
        continue;
      }
      if (!own && !common) {
        keys_.fail(
            fmt::format("player {} has no cost; give game.cost or game.payoff, as in "
                        "'cost: (x[i] - 1)^2 + x[i]*sum(x)'",
                        names_[player]));
      }
      const Objective& objective = own ? *own : *common;
      game_.costs.push_back(objective.compile(scope_, player));
      require_defined_at_start(player, objective.field);
    }
  }

  void require_defined_at_start(PlayerIndex player, const Field& formula) const {
    const Block own = game_.layout.block(player);
    const auto cost = make_cost(*game_.costs[player].program, own, game_.layout.dimension());
    Vector gradient(own.size);
    cost->gradient(game_.start, gradient);
    const bool has_value = std::isfinite(cost->value(game_.start));
    if (has_value && std::ranges::all_of(gradient, [](double g) { return std::isfinite(g); }))
      return;
    const VectorView start = own.of(game_.start);
    constexpr std::size_t kShown = 6;
    formula.fail(fmt::format(
        "player {}'s {} {} at the start, where its decision is {}{}; set game.start to a point "
        "with no division by 0 and no log or root of 0 or less",
        names_[player], formula.key(), has_value ? "has no finite slope" : "is undefined",
        fmt::join(start.first(std::min(own.size, kShown)), ", "),
        own.size > kShown ? ", ..." : ""));
  }

  void read_shared() {
    const Field shared = keys_["shared"];
    std::vector<Field> sources;
    for (const Field& item : shared.is_scalar() ? std::vector{shared} : shared.items()) {
      for (SharedConstraint& constraint : in_formula(item, [&] {
             return compile_constraints(read_formula(item.text(), Purpose::kConstraint, scope_),
                                        scope_);
           })) {
        game_.shared.push_back(std::move(constraint));
        sources.push_back(item);
      }
      if (sources.size() > kMaxSharedConstraints) {
        item.fail(fmt::format("there are more than the limit of {} shared constraints",
                              kMaxSharedConstraints));
      }
    }
    if (sources.empty()) return;

    const std::vector<std::size_t> conflict = conflicting_constraints(game_);
    if (conflict.empty()) return;
    std::string listing;
    for (const std::size_t k : conflict) {
      listing += fmt::format("\n    constraint {}: {}", k + 1, excerpt(game_.shared[k].text));
    }
    sources[conflict.back()].fail(fmt::format(
        "infeasible: no point between lower and upper meets {}{}",
        conflict.size() == 1 ? "this; loosen it" : "all of these; loosen one", listing));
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

  Field keys_;
  const std::vector<std::string>& names_;
  Inputs& inputs_;
  Scope scope_;
  ValueReader values_;
  std::vector<std::optional<Field>> players_;
  Game game_;
};

}  // namespace

Game read_game(const Field& section, const std::vector<std::string>& names, Inputs& inputs) {
  return GameReader(section, names, inputs).read();
}

Program read_cost_file(const Field& root, const std::vector<std::string>& names,
                       const Layout& layout, PlayerIndex self, Inputs& inputs) {
  const Field keys = root.as(Section::kCostFile);
  Scope scope(names);
  scope.set_layout(layout);
  ValueReader(scope, inputs).define_parameters(keys["parameters"]);
  const std::optional<Objective> objective = read_objective(keys, scope);
  if (!objective) keys.fail("give this player's cost or payoff, as in 'cost: (x[i] - 1)^2'");
  return *objective->compile(scope, self).program;
}

}  // namespace nashnet

#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/game/convexity.hpp"

namespace nashnet {

struct Definition;
class SumTable;

/// A number, or a list of values that is never empty.
struct Value {
  double number = 0;
  std::vector<Value> entries;

  [[nodiscard]] bool is_list() const { return !entries.empty(); }
  [[nodiscard]] std::size_t count_numbers() const;
};

/// What the formulas of one game can name, and a tally of what compiling them has met.
class Scope {
 public:
  explicit Scope(std::vector<std::string> players);

  [[nodiscard]] const std::vector<std::string>& players() const { return players_; }
  [[nodiscard]] std::optional<PlayerIndex> find_player(std::string_view name) const;
  /// Lets `find_player` take another spelling, unless that is already a name.
  void add_alias(const std::string& alias, PlayerIndex player) {
    player_indices_.emplace(alias, player);
  }

  /// Throws InputError if formulas could not use `name`, or if `value` nests too deep.
  void define(const std::string& name, Value value);
  /// Announces a parameter, so that using it before `define` gets the right advice.
  void announce(const std::string& name) { announced_.insert(name); }
  /// Makes `x` and `size` known.
  void set_layout(const Layout& layout);
  /// Where convexity is checked. Until this is called, that is everywhere around 0.
  void set_domain(Box box, Vector start);
  void set_neighbours(PlayerIndex player, std::vector<PlayerIndex> heard);
  /// While this is not null, players' formulas compile to the aggregative form.
  void set_sums(SumTable* sums) { sums_ = sums; }
  /// The definition of this name, which is made if it is new.
  Definition& add_definition(const std::string& name);

  using Definitions = std::map<std::string, std::shared_ptr<Definition>>;
  [[nodiscard]] const Definitions& definitions() const { return definitions_; }
  [[nodiscard]] const Definition* find_definition(const std::string& name) const;
  /// Null where they are not known, as an agent does not know another player's.
  [[nodiscard]] const std::vector<PlayerIndex>* neighbours(PlayerIndex player) const;
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const Vector& start() const { return start_; }
  [[nodiscard]] SumTable* sums() const { return sums_; }
  /// The coordinates that the programs of `owner` read, or with none those of shared constraints.
  [[nodiscard]] TestRegion region(std::optional<PlayerIndex> owner) const;

  /// Null for an unknown name. The value stays where it is for as long as the scope lives.
  const Value* use(const std::string& name);
  [[nodiscard]] bool was_used(const std::string& name) const { return used_.contains(name); }
  [[nodiscard]] bool is_announced(const std::string& name) const {
    return announced_.contains(name);
  }
  [[nodiscard]] std::vector<std::string> parameter_names() const;
  /// Shaped like the decisions, with each one's place in the joint decision for its number.
  [[nodiscard]] const Value& coordinates() const { return coordinates_; }

  /// Adds to the steps that the whole game has taken, and returns the total.
  std::size_t spend(std::size_t steps) { return steps_ += steps; }
  void add_notice(std::string notice) { notices_.insert(std::move(notice)); }
  [[nodiscard]] const std::set<std::string>& notices() const { return notices_; }

 private:
  std::vector<std::string> players_;
  std::map<std::string, PlayerIndex, std::less<>> player_indices_;
  std::map<std::string, Value> parameters_;
  std::set<std::string> announced_;
  std::set<std::string> used_;
  std::set<std::string> notices_;
  Definitions definitions_;
  std::map<PlayerIndex, std::vector<PlayerIndex>> neighbours_;
  Layout layout_;
  Box box_;
  Vector start_;
  Value coordinates_;
  SumTable* sums_ = nullptr;
  std::size_t steps_ = 0;
};

}  // namespace nashnet

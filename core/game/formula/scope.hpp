#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/game/layout.hpp"

namespace nashnet {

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
  Value coordinates_;
  std::size_t steps_ = 0;
};

}  // namespace nashnet

#include "core/game/formula/scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/game/formula/lexer.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

std::size_t depth_of(const Value& value) {
  std::size_t depth = 0;
  for (const Value& entry : value.entries) depth = std::max(depth, 1 + depth_of(entry));
  return depth;
}

}  // namespace

std::size_t Value::count_numbers() const {
  std::size_t count = is_list() ? 0 : 1;
  for (const Value& entry : entries) count += entry.count_numbers();
  return count;
}

Scope::Scope(std::vector<std::string> players) : players_(std::move(players)) {
  for (PlayerIndex player = 0; player < players_.size(); ++player) {
    player_indices_.emplace(players_[player], player);
  }
}

std::optional<PlayerIndex> Scope::find_player(std::string_view name) const {
  const auto found = player_indices_.find(name);
  return found == player_indices_.end() ? std::nullopt : std::optional(found->second);
}

void Scope::define(const std::string& name, Value value) {
  if (!is_name(name)) {
    throw InputError(
        "a parameter's name is made of letters, digits and _, and does not start with a digit");
  }
  if (name == "i" || is_reserved(name)) {
    throw InputError(
        fmt::format("'{}' already has a meaning in formulas; choose another name", name));
  }
  if (depth_of(value) > kMaxListDepth) {
    throw InputError(fmt::format("lists nest deeper than the limit of {} levels", kMaxListDepth));
  }
  parameters_.emplace(name, std::move(value));
}

void Scope::set_layout(const Layout& layout) {
  Value sizes;
  coordinates_ = {};
  for (PlayerIndex player = 0; player < layout.players(); ++player) {
    const Block block = layout.block(player);
    sizes.entries.push_back({static_cast<double>(block.size)});
    Value& decision = coordinates_.entries.emplace_back();
    for (std::size_t k = block.offset; k < block.end(); ++k) {
      decision.entries.push_back({static_cast<double>(k)});
    }
  }
  parameters_["size"] = std::move(sizes);
}

const Value* Scope::use(const std::string& name) {
  const auto found = parameters_.find(name);
  if (found == parameters_.end()) return nullptr;
  used_.insert(name);
  return &found->second;
}

std::vector<std::string> Scope::parameter_names() const {
  std::vector<std::string> names;
  names.reserve(parameters_.size());
  for (const auto& [name, value] : parameters_) names.push_back(name);
  return names;
}

}  // namespace nashnet

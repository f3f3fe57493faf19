#include "core/game/formula/scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/game/formula/definitions.hpp"
#include "core/game/formula/lexer.hpp"
#include "core/game/formula/sums.hpp"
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
  layout_ = layout;
  const std::size_t dimension = layout.dimension();
  set_domain({Vector(dimension, -kInfinity), Vector(dimension, kInfinity)}, Vector(dimension));
}

void Scope::set_domain(Box box, Vector start) {
  box_ = std::move(box);
  start_ = std::move(start);
}

TestRegion Scope::region(std::optional<PlayerIndex> owner) const {
  const Block block = owner ? layout_.block(*owner) : Block{0, layout_.dimension()};
  if (!owner || sums_ == nullptr) return {block, box_, start_};
  TestRegion region{
      {0, block.size}, box_.of(block), {block.of(start_).begin(), block.of(start_).end()}};
  for (const double others : sums_->at_start(owner)) {
    for (Vector* each : {&region.box.lower, &region.box.upper, &region.start})
      each->push_back(others);
  }
  return region;
}

void Scope::set_neighbours(PlayerIndex player, std::vector<PlayerIndex> heard) {
  neighbours_[player] = std::move(heard);
}

const std::vector<PlayerIndex>* Scope::neighbours(PlayerIndex player) const {
  const auto found = neighbours_.find(player);
  return found == neighbours_.end() ? nullptr : &found->second;
}

Definition& Scope::add_definition(const std::string& name) {
  std::shared_ptr<Definition>& definition = definitions_[name];
  if (!definition) definition = std::make_shared<Definition>(Definition{.name = name});
  return *definition;
}

const Definition* Scope::find_definition(const std::string& name) const {
  const auto found = definitions_.find(name);
  return found == definitions_.end() ? nullptr : found->second.get();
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

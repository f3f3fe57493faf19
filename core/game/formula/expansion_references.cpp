// The values of names: parameters, decisions and definitions.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/formula/definitions.hpp"
#include "core/game/formula/expansion.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

/// Past this many nested expressions, a definition is written out from the bottom of the stack.
constexpr std::size_t kMaxDepth = 200;
constexpr std::size_t kShownInCycle = 8;

/// "c" before its first index, "c[...]" before its second.
std::string spelling_of(const Syntax& reference, std::size_t indices) {
  std::string text = reference.name;
  for (std::size_t k = 0; k < indices; ++k) text += "[...]";
  return text;
}

}  // namespace

Affine Expansion::entry_of(const Syntax& reference, const Value& value) const {
  if (reference.kind == Kind::kParameter) return {value.number};
  return Affine::of(coordinate(reference, static_cast<std::size_t>(value.number)));
}

void Expansion::for_each_entry(const Syntax& reference, const Value& value,
                               const std::function<void(Affine)>& visit) {
  for (const Value& entry : value.entries) for_each_entry(reference, entry, visit);
  if (value.is_list()) return;
  spend(reference, 1);
  has_read_infinity_ |= std::isinf(value.number);
  visit(entry_of(reference, value));
}

const Value& Expansion::select(const Syntax& reference) {
  const Value* value = reference.value;
  const std::size_t players = scope_.players().size();
  for (std::size_t level = 0; level < reference.children.size(); ++level) {
    const Syntax& index = reference.children[level];
    const std::int64_t place = whole_number(index, "an index");
    const std::size_t length = value->entries.size();
    if (length == 0) {
      fail(index,
           fmt::format("{} is a single number; remove this index", spelling_of(reference, level)));
    }
    if (place < 1 || static_cast<std::size_t>(place) > length) {
      fail(index,
           fmt::format("{} has {} {} and no entry {}; {}", spelling_of(reference, level), length,
                       length == 1 ? "entry" : "entries", place,
                       place < 1                            ? "indices start at 1"
                       : reference.kind == Kind::kParameter ? "lengthen it or correct the index"
                                                            : "correct the index"));
    }
    if (index.kind == Kind::kVariable && index.slot == kPlayerSlot && level == 0 &&
        length > players && player_ == 0) {
      scope_.add_notice(
          fmt::format("{0} has {1} entries for {2} players; {0}[i] reads the first {2}",
                      reference.name, length, players));
    }
    value = &value->entries[static_cast<std::size_t>(place) - 1];
  }
  return *value;
}

Array Expansion::read(const Syntax& reference) {
  const Value* value = &select(reference);
  const Value* only = value;
  while (only->entries.size() == 1) only = only->entries.data();
  if (!only->is_list()) return Array(entry_of(reference, *only));

  const std::size_t width = value->entries[0].entries.size();
  for (const Value& row : value->entries) {
    if (row.entries.size() == width && std::ranges::none_of(row.entries, &Value::is_list)) continue;
    fail(reference, fmt::format("{0} is no vector or matrix, as its entries {1}; write {0}[...] to "
                                "pick one, or sum({0}) for the total",
                                spelling_of(reference, reference.children.size()),
                                row.entries.size() == width ? "are matrices" : "differ in length"));
  }
  const bool are_numbers = reference.kind == Kind::kDecision && width == 1;
  const Shape shape{value->entries.size(), are_numbers ? 0 : width};
  reserve_entries(reference, shape.size());
  std::vector<Affine> entries;
  entries.reserve(shape.size());
  for_each_entry(reference, *value, [&](Affine entry) { entries.push_back(std::move(entry)); });
  return {shape, std::move(entries)};
}

Array Expansion::pick(const Array& array, std::span<const Syntax> indices, std::string_view name) {
  if (indices.empty()) return array;
  const std::int64_t place = whole_number(indices[0], "an index");
  if (place < 1 || static_cast<std::size_t>(place) > array.shape().rows) {
    fail(indices[0], fmt::format("{} is {} and has no entry {}; {}", name, array.shape().describe(),
                                 place, place < 1 ? "indices start at 1" : "correct the index"));
  }
  Array row = array.row(static_cast<std::size_t>(place) - 1);
  for (const Syntax& index : indices.subspan(1)) row = pick(row, {&index, 1}, "this");
  return row;
}

Array Expansion::read_defined(const Syntax& reference) {
  const Definition& definition = *reference.definition;
  Instance instance{&definition};
  if (definition.uses_player) {
    const Syntax player{.kind = Kind::kVariable, .at = reference.at, .slot = reference.slot};
    instance.player = whole_number(player, "i");
  }
  const std::span<const Syntax> indices = reference.children;
  for (const Syntax& index : indices.first(definition.indices)) {
    instance.indices.push_back(whole_number(index, "an index"));
  }
  if (const auto known = instances_.find(instance); known == instances_.end() || !known->second) {
    request(reference, instance);
  }
  return pick(*instances_[instance], indices.subspan(definition.indices), definition.name);
}

void Expansion::request(const Syntax& reference, const Instance& instance) {
  const Definition& definition = *instance.definition;
  if (definition.case_for(instance.indices) == nullptr) {
    fail(reference, fmt::format("{} is not defined; add it under define, or correct the index",
                                definition.spelling(instance.indices)));
  }
  if (!instances_.try_emplace(instance).second) {
    std::vector<std::string> cycle;
    for (auto link = std::ranges::find(pending_, instance); link != pending_.end(); ++link) {
      if (cycle.size() > kShownInCycle) break;
      cycle.push_back(cycle.size() < kShownInCycle ? link->definition->spelling(link->indices)
                                                   : "...");
    }
    fail(reference, fmt::format("the definitions form a cycle: {} -> {}; write one of them without "
                                "the next",
                                fmt::join(cycle, " -> "), cycle.front()));
  }
  if (instances_.size() > kMaxDefinedEntries) {
    fail(reference, fmt::format("this passes the limit of {} defined entries", kMaxDefinedEntries));
  }
  if (pending_.size() == kMaxRecurrenceLength) {
    fail(
        reference,
        fmt::format(
            "this passes the limit of {} steps; a recurrence must reach a base case, such as {}[0]",
            kMaxRecurrenceLength, definition.name));
  }
  pending_.push_back(instance);
  const bool is_outermost = pending_.size() == 1;
  if (!is_outermost && depth_ > kMaxDepth) throw Postponed{};

  Frame caller = std::move(frame_);
  const std::size_t depth = depth_;
  if (!is_outermost) write_out_pending();
  while (is_outermost && !pending_.empty()) {
    try {
      depth_ = 0;
      write_out_pending();
    } catch (const Postponed&) {
      // What was under way stays pending, and is begun again once its last need is met.
    }
  }
  depth_ = depth;
  frame_ = std::move(caller);
}

void Expansion::write_out_pending() {
  const Instance instance = pending_.back();
  const Definition::Case& chosen = *instance.definition->case_for(instance.indices);
  frame_ = {&chosen.body, {static_cast<double>(instance.player), 0}};
  for (std::size_t k = 0; k < instance.indices.size(); ++k) {
    frame_.variables.push_back(
        static_cast<double>(instance.indices[k] - chosen.patterns[k].offset));
  }
  spend(chosen.body.root, instance.definition->cases.size());
  Array value = expand(chosen.body.root);
  shorten(value);
  instances_[instance] = std::move(value);
  pending_.pop_back();
}

std::string Expansion::describe_instance() const {
  if (pending_.empty() || pending_.back().indices.empty()) return "";
  const Instance& last = pending_.back();
  const Definition& definition = *last.definition;
  const bool recurs = std::ranges::count(pending_, &definition, &Instance::definition) > 1;
  const bool lacks_base = recurs && definition.cases.size() == 1;
  return fmt::format("in {}{}, ", definition.spelling(last.indices),
                     lacks_base ? ", of a recurrence with no base case" : "");
}

}  // namespace nashnet

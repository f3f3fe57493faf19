#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/types.hpp"

// What a method gives the runtime to carry, which does not know what the names mean.
namespace nashnet {

using NamedValues = std::map<std::string, double, std::less<>>;
using NamedVectors = std::map<std::string, Vector, std::less<>>;

template <class Value>
Value value_or(const std::map<std::string, Value, std::less<>>& values, std::string_view name,
               std::type_identity_t<Value> absent) {
  const auto found = values.find(name);
  return found == values.end() ? absent : found->second;
}

}  // namespace nashnet

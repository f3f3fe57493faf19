#pragma once

#include <vector>

#include "formats/scenario/field.hpp"

namespace nashnet {

/// The parameters, each after those that it uses and otherwise as written, because programs often
/// sort the keys of what they save. Throws InputError for a cycle.
std::vector<Field> in_dependency_order(const std::vector<Field>& parameters);

}  // namespace nashnet

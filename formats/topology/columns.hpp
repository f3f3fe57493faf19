#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/topology/builder.hpp"

namespace nashnet {

/// Which column of an edge list holds what.
struct Columns {
  using Index = std::optional<std::size_t>;

  Index sender;
  Index listener;
  Index weight;
  Index type;                       ///< Gephi's Directed or Undirected.
  Index directed;                   ///< True or false.
  Index in_service;                 ///< True or false, in the line tables of pandapower and PyPSA.
  std::vector<std::size_t> others;  ///< Those with unknown headings; row numbers are left out.
  bool is_ambiguous = false;        ///< Two headings have an equal claim to one role.

  [[nodiscard]] bool has_both_ends() const { return sender && listener; }
};

/// What a row says if it is a header, whatever its letter case, spacing and order.
Columns columns_named(const std::vector<std::string>& headings);

/// What a cell of the type column says, in the languages of Gephi.
std::optional<Direction> direction_named(std::string_view type);
/// Whether a cell says false, 0 or no, in the languages of spreadsheets.
bool is_false(std::string_view cell);

}  // namespace nashnet

#pragma once

#include <optional>
#include <string>
#include <vector>

namespace nashnet {

/// Which column of an edge list holds what.
struct Columns {
  using Index = std::optional<std::size_t>;

  Index sender;
  Index listener;
  Index weight;
  Index type;                       ///< Gephi's Directed or Undirected.
  Index directed;                   ///< True or false.
  std::vector<std::size_t> others;  ///< Those with unknown headings; row numbers are left out.
  bool is_ambiguous = false;        ///< Two headings have an equal claim to one role.

  [[nodiscard]] bool has_both_ends() const { return sender && listener; }
};

/// What a row says if it is a header, whatever its letter case, spacing and order.
Columns columns_named(const std::vector<std::string>& headings);

}  // namespace nashnet

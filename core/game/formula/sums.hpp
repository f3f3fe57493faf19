#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/game/formula/array.hpp"
#include "core/game/formula/syntax.hpp"

namespace nashnet {

/// A sum or a mean over all players whose terms do not depend on who reads it: `sum(x)`, or one
/// with `for j in players` or `for j in others`.
struct SumPattern {
  const Syntax* loop = nullptr;           ///< Over the players; null in sum(x).
  const Syntax* others_filter = nullptr;  ///< The `j != i`, if there is one.
  std::string key;                        ///< The same for all sums of the same terms.
};

/// `variables` are the values of the loops around `reduction`, by slot.
std::optional<SumPattern> match_sum(const Syntax& reduction, VectorView variables);

/// The sums over all players that a game's formulas read. Each is compiled once.
class SumTable {
 public:
  struct Sum {
    Shape shape;
    std::vector<Program> summands;  ///< By player: a kList, of its own coordinates.
    Vector summands_at_start;       ///< Player by player.
    Vector at_start;
    /// Its place among the sums, unless it reads no decision and `at_start` is its value.
    std::optional<std::size_t> first;
  };

  [[nodiscard]] const Sum* find(const std::string& key) const;
  /// Computes all of `sum` but its shape and its summands.
  const Sum& add(std::string key, const std::string& text, Sum sum, const Layout& layout,
                 VectorView start);

  /// Of all sums, also the constant ones: their entries, and the size of their programs.
  [[nodiscard]] std::size_t entries() const { return entries_; }
  [[nodiscard]] std::size_t program_size() const { return program_size_; }

  /// The rest are of the sums that read decisions, entry by entry.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// Over all players but `without`.
  [[nodiscard]] Vector at_start(std::optional<PlayerIndex> without = std::nullopt) const;
  [[nodiscard]] Program summands_of(PlayerIndex player) const;

 private:
  std::map<std::string, Sum> by_key_;
  std::vector<const Sum*> varying_;
  std::vector<std::string> names_;
  std::size_t entries_ = 0;
  std::size_t program_size_ = 0;
};

}  // namespace nashnet

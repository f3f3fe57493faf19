#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <vector>

#include "core/game/formula/formula.hpp"
#include "core/game/game.hpp"
#include "formats/scenario/field.hpp"

namespace nashnet {

/// A formula that is ready to be compiled for any player, and where it was written.
struct SourceFormula {
  Field field;
  Formula formula;
};

/// Reads the keys whose formulas may depend on decisions. Throws InputError, naming the place.
class FormulaReader {
 public:
  explicit FormulaReader(Scope& scope) : scope_(scope) {}

  void define(const Field& definitions);

  /// The `cost`, `payoff` or `gradient` among `keys`.
  std::optional<SourceFormula> read_objective(const Field& keys);
  PlayerCost compile_objective(const SourceFormula& objective, PlayerIndex player);

  std::vector<SourceFormula> read_constraints(const Field& list,
                                              Purpose purpose = Purpose::kOwnConstraint);
  /// Also refuses constraints that nothing meets.
  std::vector<Constraint> compile_own(
      std::initializer_list<const std::vector<SourceFormula>*> lists, PlayerIndex player);
  /// Likewise, within the bounds and the own constraints that `game` has.
  std::vector<Constraint> compile_shared(const Field& list, const Game& game);

 private:
  /// Constraints, and the field that each came from.
  struct Rows {
    std::vector<Constraint> constraints;
    std::vector<const Field*> fields;
  };

  /// Runs `work` on the formula in `field`, and adds the place to what it throws.
  template <typename Work>
  auto located(const Field& field, Work work) const;
  void append_rows(const SourceFormula& source, std::optional<PlayerIndex> owner, Rows& rows);
  void require_feasible(const Rows& rows, PlayerIndex player) const;
  void require_jointly_feasible(const Rows& shared, const Game& game) const;

  Scope& scope_;
  std::vector<Field> definitions_;
};

}  // namespace nashnet

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/game/program.hpp"
#include "core/numerics/sparse_rows.hpp"

namespace nashnet {

/// Evaluates several programs together, with sparse first and second derivatives in a block of the
/// joint decision, the variables. Unlike a Tape, it knows of kinks.
class Evaluator {
 public:
  /// A coordinate that is read, or the result of an instruction.
  using Node = std::uint32_t;

  /// What derivatives make of a kink that reads the variables.
  enum class Kinks : std::uint8_t {
    kChained,  ///< It is the smooth function that its branch picks.
    kLifted,   ///< It is a variable of its own, numbered after the others.
  };

  /// A maximum or a norm that reads the variables.
  struct Kink {
    Node node = 0;
    bool is_norm = false;
    std::vector<Node> arguments;
    /// Which of all the programs' kinks it is, counting those that read no variable.
    std::size_t ordinal = 0;
  };

  /// A maximum's branch is one of its arguments. A norm's is the norm itself, or at its apex 0.
  using Branch = std::uint32_t;
  static constexpr Branch kOffApex = 0;
  static constexpr Branch kApex = 1;

  /// The programs must be well formed.
  Evaluator(std::span<const Program* const> programs, Block variables, Kinks mode);

  [[nodiscard]] Node result(std::size_t program) const { return results_[program]; }
  /// The entries of a gradient, or the arguments of a kink.
  [[nodiscard]] std::vector<Node> arguments(Node node) const;
  /// Inner ones come first.
  [[nodiscard]] const std::vector<Kink>& kinks() const { return kinks_; }
  /// Whether the node's gradient is the same everywhere.
  [[nodiscard]] bool is_linear(Node node) const {
    return dependence_[node] != Dependence::kNonlinear;
  }
  /// How many there are, with lifted kinks.
  [[nodiscard]] std::size_t variables() const { return variable_count_; }

  /// Each kink takes the branch that gives its true value.
  void evaluate(VectorView x);
  void evaluate_on(VectorView x, std::span<const Branch> branches);
  [[nodiscard]] double value(Node node) const { return values_[node]; }
  [[nodiscard]] Branch branch(std::size_t kink) const { return branches_[kinks_[kink].node]; }

  /// Finds every node's gradient at the last point evaluated.
  void differentiate();
  [[nodiscard]] SparseView gradient(Node node) const { return gradients_[node]; }

  /// A weighted sum of nodes is built by `clear_seeds` and `seed`. Then `backpropagate` finds its
  /// derivative in each node, either through the kinks' branches or with the kinks held fixed.
  void clear_seeds();
  void seed(Node node, double weight) { adjoints_[node] += weight; }
  void backpropagate(bool through_kinks);
  [[nodiscard]] double adjoint(Node node) const { return adjoints_[node]; }
  /// Of the block's variables.
  void variable_adjoints(std::span<double> adjoints) const;
  /// The next two give the Hessian of that sum, and need `differentiate` too. This one appends it
  /// as outer products, leaving out those that are not finite.
  void append_hessian(OuterProducts& products);
  /// Adds some of its entries to a matrix, row by row. The blocks are of the joint decision.
  void add_hessian_block(Block rows, Block columns, std::span<double> matrix);

  /// A bound on the rounding error of each node's value.
  [[nodiscard]] Vector value_errors() const;
  /// A weighted sum of nodes plus slopes' x, with no kinks: each keeps the branch that it last
  /// took.
  [[nodiscard]] Program on_branches(std::span<const Term> nodes, VectorView slopes) const;

 private:
  enum class Dependence : std::uint8_t { kNone, kLinear, kNonlinear };

  /// The matrix weight * (left right' + right left') / 2.
  struct HessianTerm {
    double weight = 0;
    SparseView left;
    SparseView right;
  };

  void classify();
  const std::vector<HessianTerm>& hessian();
  [[nodiscard]] const Instruction& step(Node node) const {
    return program_.code[node - loads_.size()];
  }
  [[nodiscard]] double compute(Node node) const;
  [[nodiscard]] Branch true_branch(Node node) const;
  void run(VectorView x, const Branch* branches);
  void find_gradient(Node node);
  /// Calls `visit(operand, derivative of the node in it)`.
  template <typename Visitor>
  void for_each_slope(Node node, Visitor visit) const;

  Block block_;
  Kinks mode_;
  std::vector<std::uint32_t> loads_;  ///< The coordinate of each of the first nodes.
  Program program_;                   ///< The other nodes. Its operands are nodes.
  std::vector<Node> results_;
  std::vector<Kink> kinks_;
  std::size_t variable_count_ = 0;
  std::vector<Dependence> dependence_;
  std::vector<Node> dependent_;  ///< The instructions that read the variables.

  Vector values_;
  std::vector<Branch> branches_;
  std::vector<SparseVector> gradients_;
  Vector adjoints_;
  bool is_through_kinks_ = false;
  std::vector<HessianTerm> hessian_;
  SparseAccumulator accumulator_;
};

}  // namespace nashnet

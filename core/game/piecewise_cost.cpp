#include "core/game/piecewise_cost.hpp"

#include <algorithm>
#include <array>

#include "core/game/evaluator.hpp"
#include "core/game/formula_cost.hpp"

namespace nashnet {
namespace {

class PiecewiseCost final : public FormulaCost {
 public:
  PiecewiseCost(const Program& program, Block own, std::size_t dimension)
      : FormulaCost(program, own),
        program_(program),
        own_(own),
        all_{0, dimension},
        in_own_(std::array{&program}, own_, Evaluator::Kinks::kChained),
        in_all_(std::array{&program}, all_, Evaluator::Kinks::kChained) {
    if (is_gradient(program)) entries_ = in_own_.arguments(in_own_.result(0));
  }

  double value(VectorView x) override {
    in_own_.evaluate(x);
    return in_own_.value(in_own_.result(0));
  }

  void gradient(VectorView x, std::span<double> own) override {
    in_own_.evaluate(x);
    for (std::size_t k = 0; k < entries_.size(); ++k) own[k] = in_own_.value(entries_[k]);
    if (!entries_.empty()) return;
    backpropagate(in_own_);
    in_own_.variable_adjoints(own);
  }

  void hessian(VectorView x, std::span<double> own_by_own) override {
    differentiate(in_own_, x, own_, own_by_own);
    make_symmetric(own_by_own);
  }
  void jacobian(VectorView x, std::span<double> own_by_all) override {
    differentiate(in_all_, x, all_, own_by_all);
  }
  [[nodiscard]] bool is_quadratic() const override { return false; }
  [[nodiscard]] const Program* kinks() const override {
    return entries_.empty() && !in_own_.kinks().empty() ? &program_ : nullptr;
  }

 private:
  static void backpropagate(Evaluator& evaluator) {
    evaluator.clear_seeds();
    evaluator.seed(evaluator.result(0), 1);
    evaluator.backpropagate(false);
  }

  void differentiate(Evaluator& evaluator, VectorView x, Block columns, std::span<double> rows) {
    evaluator.evaluate(x);
    evaluator.differentiate();
    std::ranges::fill(rows, 0);
    const auto row = [&](std::size_t k) { return rows.subspan(k * columns.size, columns.size); };
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      add_scaled(row(k), 1, evaluator.gradient(entries_[k]));
    }
    if (!entries_.empty()) return;
    backpropagate(evaluator);
    evaluator.add_hessian_block(own_, columns, rows);
  }

  Program program_;
  Block own_;
  Block all_;
  Evaluator in_own_;
  Evaluator in_all_;
  std::vector<Evaluator::Node> entries_;  ///< Of a gradient that is given in place of a value.
};

}  // namespace

std::unique_ptr<Cost> make_piecewise_cost(const Program& program, Block own,
                                          std::size_t dimension) {
  return std::make_unique<PiecewiseCost>(program, own, dimension);
}

}  // namespace nashnet

// The paper's full-information baseline. A message's values are the sender's own decision.

#include <algorithm>

#include "core/method/descent.hpp"
#include "core/method/method.hpp"

namespace nashnet {
namespace {

class GradientPlay final : public Method {
 public:
  GradientPlay(const Share& share, Cost& cost)
      : layout_(share.layout),
        own_(layout_.block(share.self)),
        start_(share.start),
        x_(share.start),
        descent_(share, cost) {}

  void apply(const Directive& directive) override {
    descent_.configure(directive.gains);
    if (directive.start_over) x_ = start_;
    if (directive.new_graph) neighbours_ = directive.in_neighbours;
  }

  void speak(Message& out) const override {
    const VectorView decision = own_.of(x_);
    out.values.assign(decision.begin(), decision.end());
  }

  [[nodiscard]] bool is_well_formed(const Message& message) const override {
    return message.values.size() <= x_.size();
  }

  void step(std::span<const Message* const> heard) override {
    for (std::size_t j = 0; j < heard.size(); ++j) {
      const Block theirs = layout_.block(neighbours_[j].sender);
      if (heard[j] == nullptr || heard[j]->values.size() != theirs.size) continue;
      std::copy_n(heard[j]->values.begin(), theirs.size, &x_[theirs.offset]);
    }
    descent_.evaluate(x_);
    descent_.take(x_);
  }

  [[nodiscard]] Standing standing() const override { return {.estimate = x_}; }
  [[nodiscard]] MethodState save() const override { return {.own = x_}; }

  void load(const MethodState& state) override {
    require_state_size(state, x_.size());
    x_ = state.own;
  }

 private:
  Layout layout_;
  Block own_;
  Vector start_;
  Vector x_;
  Descent descent_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace

std::unique_ptr<Method> make_gradient_play(const Share& share, Cost& cost) {
  return std::make_unique<GradientPlay>(share, cost);
}

}  // namespace nashnet

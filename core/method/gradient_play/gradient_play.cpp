// The paper's full-information baseline. A message's values are the sender's own decision.

#include <algorithm>

#include "core/method/gradient_step.hpp"
#include "core/method/method.hpp"

namespace nashnet {
namespace {

class GradientPlay final : public Method {
 public:
  GradientPlay(const PlayerConfig& config, Cost& cost)
      : layout_(config.layout),
        own_(layout_.block(config.self)),
        start_(config.start),
        x_(config.start),
        gradient_step_(config, cost) {}

  void apply(const PlayerSetup& setup) override {
    gradient_step_.configure(setup.gains);
    if (setup.start_over) x_ = start_;
    if (setup.new_graph) neighbours_ = setup.in_neighbours;
  }

  void write_message(Message& out) const override {
    const VectorView decision = own_.of(x_);
    out.values.assign(decision.begin(), decision.end());
  }

  [[nodiscard]] bool is_well_formed(const Message& message) const override {
    return message.values.size() <= x_.size();
  }

  void step(std::span<const Message* const> received) override {
    for (std::size_t j = 0; j < received.size(); ++j) {
      const Block theirs = layout_.block(neighbours_[j].sender);
      if (received[j] == nullptr || received[j]->values.size() != theirs.size) continue;
      std::copy_n(received[j]->values.begin(), theirs.size, &x_[theirs.offset]);
    }
    gradient_step_.evaluate(x_);
    gradient_step_.take(x_);
  }

  [[nodiscard]] Iterate iterate() const override { return {.estimate = x_}; }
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
  GradientStep gradient_step_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace

std::unique_ptr<Method> make_gradient_play(const PlayerConfig& config, Cost& cost) {
  return std::make_unique<GradientPlay>(config, cost);
}

}  // namespace nashnet

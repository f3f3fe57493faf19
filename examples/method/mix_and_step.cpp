// A method as a plug-in: each player averages the estimates that it hears with its own, and takes a
// projected gradient step.
//
//   c++ -std=c++20 -O2 -shared -fPIC mix_and_step.cpp -o mix_and_step.so
//   nashnet run ../energy/scenario.yaml --plugin mix_and_step.so --method mix-and-step

#include <nashnet/method.hpp>
#include <stdexcept>

namespace {

namespace api = nashnet::api;

class MixAndStep final : public api::Method {
 public:
  MixAndStep(const api::Player& player, double rate)
      : player_(player), rate_(rate), x_(player.start()) {}

  [[nodiscard]] std::vector<double> estimate() const override { return x_; }
  [[nodiscard]] std::vector<double> message() const override { return x_; }

  void step(std::span<const api::Received> received) override {
    double total = 1;
    for (const auto& [sender, weight, values] : received) {
      if (values.size() != x_.size()) throw std::length_error("a message is no estimate");
      for (std::size_t k = 0; k < x_.size(); ++k) x_[k] += weight * values[k];
      total += weight;
    }
    for (double& entry : x_) entry /= total;
    player_.proximal_step(x_, player_.gradient(x_), rate_);
  }

  [[nodiscard]] std::vector<double> save() const override { return x_; }
  void load(std::span<const double> state) override { x_.assign(state.begin(), state.end()); }

 private:
  const api::Player& player_;
  double rate_;
  std::vector<double> x_;
};

std::unique_ptr<api::Method> make(const api::Player& player, const api::MethodOptions& options) {
  return std::make_unique<MixAndStep>(player, options.number("rate", 0.05));
}

}  // namespace

void nashnet_plugin_v1(std::vector<api::MethodDefinition>& methods) {
  methods.push_back({.name = "mix-and-step", .make = make, .options = {"rate"}});
}

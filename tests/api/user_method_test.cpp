#include <gmock/gmock.h>

#include <nashnet/method.hpp>
#include <nashnet/nashnet.hpp>

namespace nashnet::api {
namespace {

using testing::HasSubstr;

/// Gradient play on a complete graph of players with one coordinate each.
class FullInformation final : public Method {
 public:
  FullInformation(const Player& player, double rate)
      : player_(player), rate_(rate), x_(player.start()) {}

  [[nodiscard]] std::vector<double> estimate() const override { return x_; }
  [[nodiscard]] std::vector<double> message() const override { return {x_[player_.number()]}; }
  void step(std::span<const Received> received) override {
    for (const Received& each : received) x_[each.sender] = each.values[0];
    player_.proximal_step(x_, player_.gradient(x_), rate_);
  }
  [[nodiscard]] std::vector<double> save() const override { return x_; }
  void load(std::span<const double> state) override { x_.assign(state.begin(), state.end()); }

 private:
  const Player& player_;
  double rate_;
  std::vector<double> x_;
};

Scenario duopoly() {
  const auto make = [](const Player& player, const MethodOptions& options) {
    return std::make_unique<FullInformation>(player, options.number("rate", 0.25));
  };
  register_method({.name = "Full", .make = make, .options = {"rate"}});
  return Scenario::build({{"a", "b"}, {"b", "a"}})
      .with("game.cost", "x[i]*(sum(x) - 3*i - 3)")
      .with("method.name", "Full");
}

TEST(UserMethod, OfAProgramPlaysOnBothEnginesWithTheSameBits) {
  const Summary alone = duopoly().run();
  ASSERT_EQ(alone.status, Status::kConverged) << alone.message;
  EXPECT_NEAR(alone.players[0].decision[0], 1, 1e-7);
  EXPECT_NEAR(alone.players[1].decision[0], 4, 1e-7);
  const Summary threads = duopoly().run({.engine = Engine::kProcesses});
  ASSERT_EQ(threads.rounds, alone.rounds) << threads.message;
  EXPECT_EQ(threads.players[1].decision, alone.players[1].decision);
}

TEST(UserMethod, ThatMisusesItsPlayerFailsTheRun) {
  for (const Engine engine : {Engine::kInline, Engine::kProcesses}) {
    const Summary summary = duopoly().with("method.rate", "-1").run({.engine = engine});
    EXPECT_EQ(summary.status, Status::kFailed);
    EXPECT_THAT(summary.message, testing::StartsWith("player "));
    EXPECT_THAT(summary.message, HasSubstr("a positive step"));
  }
}

TEST(UserMethod, ThatCannotBeUsedIsRefused) {
  EXPECT_THROW(register_method({.name = "no-make"}), std::invalid_argument);
  EXPECT_THROW(load_plugin("no such file"), std::invalid_argument);
}

}  // namespace
}  // namespace nashnet::api

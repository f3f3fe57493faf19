#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/dynamics/servo.hpp"
#include "core/game/cost_report.hpp"
#include "core/method/faulty_link.hpp"
#include "core/method/registry.hpp"

namespace nashnet {

/// All that is needed to continue a player from between two rounds.
struct PlayerState {
  MethodState method;
  std::vector<std::vector<HeldMessage>> links;  ///< One an in-neighbour, on faulty links only.
  Vector plant;
  Vector warm_start;  ///< Of its LocalProblem.
};

/// A method behind its simulated links, and the plant that follows it: the whole of a player, on
/// either engine.
class Player {
 public:
  Player(const PlayerConfig& config, std::shared_ptr<Cost> cost);

  void apply(const PlayerSetup& setup);
  MessageView message() { return method_->message(); }
  /// Plays round number `round`, from 0, given what each in-neighbour sent in it. Null stands for
  /// nothing new, under a free clock. Returns the traffic, which leaves out that of idle senders.
  Traffic step(Round round, Received sent);

  [[nodiscard]] bool is_well_formed(MessageView message) const {
    return method_->is_well_formed(message);
  }
  [[nodiscard]] Iterate iterate() const;
  /// What a private player adds to its iterate. `config` is the one that it was made with.
  [[nodiscard]] CostReport report(const PlayerConfig& config, const Iterate& iterate) const;
  [[nodiscard]] PlayerState save() const;
  /// Follows the first `apply`. Throws RunError if `state` does not fit.
  void load(const PlayerState& state);

 private:
  void drive_plant();

  PlayerIndex self_;
  NetworkOptions network_;
  MethodKindPtr kind_;
  std::unique_ptr<LocalProblem> problem_;
  std::unique_ptr<Method> method_;
  std::unique_ptr<Servo> servo_;
  std::vector<FaultyLink> links_;
  std::vector<const MessageView*> received_;
};

}  // namespace nashnet

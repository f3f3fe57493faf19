#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/game.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// All that one player is told about a run, apart from its cost and its in-neighbours.
struct PlayerConfig {
  PlayerIndex self = 0;
  std::string method;
  Balance balance = Balance::kEstimated;
  Layout layout;
  Vector start;
  Box box;  ///< Others' bounds are infinite unless the method shares one point.
  std::vector<SharedConstraint> shared;
  NetworkOptions network;
};

struct Gains {
  double alpha = 0;
  double step = 0;
  /// The xi-estimator's own step. Exact Euler has it equal to `step`.
  double xi_step = 0;
  /// The most of its estimate that a player gives up to its neighbours in one round:
  /// step * alpha * xi_i * in-degree is cut to this. Exact Euler has no cap.
  double mixing_cap = kInfinity;
  /// What multiplies `step` in each coordinate's gradient step; empty if nothing does. A player is
  /// told those of its own coordinates.
  Vector step_scales;

  [[nodiscard]] bool is_exact_euler() const { return mixing_cap == kInfinity; }
  /// What the owner of `own` is told. The least of its scales goes into its step and out of its
  /// alpha, which is all that a player with one coordinate needs to know.
  [[nodiscard]] Gains of_player(Block own) const {
    Gains told{alpha, step, xi_step, mixing_cap};
    if (step_scales.empty()) return told;
    const double least = std::ranges::min(own.of(step_scales));
    told.alpha /= least;
    told.step *= least;
    for (const double scale : own.of(step_scales)) told.step_scales.push_back(scale / least);
    return told;
  }
};

/// What a player is told between two rounds, and before the first.
struct PlayerSetup {
  Gains gains;
  double exact_xi = 0;      ///< Its own entry of xi, under `balance: exact` only.
  bool start_over = false;  ///< Return the estimate to the start.
  bool new_graph = false;   ///< The in-neighbours below replace the earlier ones.
  std::vector<Neighbour> in_neighbours;
};

/// What a player says in one round. Each method gives the two lists their meaning.
struct Message {
  Vector values;
  std::vector<std::uint64_t> tags;
};

/// Messages between players, and the bytes of their values and tags, without framing.
struct Traffic {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;

  void count(const Message& message) {
    ++messages;
    bytes += sizeof(double) * message.values.size() + sizeof(std::uint64_t) * message.tags.size();
  }
  Traffic& operator+=(const Traffic& other) {
    messages += other.messages;
    bytes += other.bytes;
    return *this;
  }
};

/// Where a player stands.
struct Iterate {
  Vector estimate;          ///< Of the joint decision; its own block is its real decision.
  Vector multipliers;       ///< One a shared constraint.
  double xi = kNotANumber;  ///< Its estimate of its own entry, if the method has one.
  double xi_movement = 0;   ///< The largest change in its xi estimate in the last round.
  std::string fault;        ///< Why the run cannot be trusted to go on; usually empty.
};

/// A method's whole state. Players often hold the same `common` part, which is then stored once.
struct MethodState {
  Vector own;
  Vector common;
};

/// One player's update rule. It does no I/O, so both engines drive the same code: each round
/// they call `write_message`, carry the messages along the arrows, and call `step`.
class Method {
 public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  /// The first directive has `new_graph` set. After one, `load` may follow.
  virtual void apply(const PlayerSetup& setup) = 0;
  /// Overwrites `out`, reusing its storage.
  virtual void write_message(Message& out) const = 0;
  /// Whether `step` can take this message from outside without reading out of bounds.
  [[nodiscard]] virtual bool is_well_formed(const Message& message) const = 0;
  /// `received` has one entry an in-neighbour. On faulty links an entry may be old, repeated, or
  /// null if nothing has come yet.
  virtual void step(std::span<const Message* const> received) = 0;

  [[nodiscard]] virtual Iterate iterate() const = 0;
  [[nodiscard]] virtual MethodState save() const = 0;
  /// Throws RunError if `state` is not one that `save` could have given.
  virtual void load(const MethodState& state) = 0;
};

/// A method as scenarios name it.
struct MethodKind {
  std::string_view name;
  /// `cost` outlives the method.
  std::unique_ptr<Method> (*make)(const PlayerConfig& config, Cost& cost) = nullptr;
  bool uses_alpha = false;
  bool uses_step = false;
  bool needs_complete_graph = false;
  /// All players compute one point, so they know all bounds and can meet shared constraints.
  bool shares_one_point = false;
};

std::span<const MethodKind> method_kinds();
/// Throws InputError for an unknown name.
const MethodKind& method_kind(std::string_view name);

}  // namespace nashnet

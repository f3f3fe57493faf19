#pragma once

#include <any>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/named_values.hpp"
#include "core/scenario.hpp"

// The players' half of a method. core/method/registry.hpp has the rest.
namespace nashnet {

/// For a method that reads only sums. The layout is then the player's decision and the others'
/// sums.
struct AggregativeView {
  std::size_t players = 0;
  Program summands;
};

/// All that one player is told about a run, apart from its cost and its in-neighbours.
struct PlayerConfig {
  PlayerIndex self = 0;
  MethodOptions method;
  Layout layout;
  Vector start;
  Box box;  ///< Others' bounds are infinite unless the method needs them.
  std::vector<Constraint> shared;
  NetworkOptions network;
  std::optional<Plant> plant;
  std::vector<Constraint> constraints;  ///< Its own.
  std::optional<AggregativeView> aggregative;
  /// Common to the players of one process, for what each would compute alike. May be null.
  std::shared_ptr<std::any> cache;

  [[nodiscard]] Block own() const { return layout.block(aggregative ? 0 : self); }
  [[nodiscard]] std::size_t players() const {
    return aggregative ? aggregative->players : layout.players();
  }
};

/// What a player is told between two rounds, and before the first.
struct PlayerSetup {
  NamedVectors parameters;  ///< From the method's Controller.
  bool start_over = false;  ///< Return the estimate to the start.
  bool new_graph = false;   ///< The in-neighbours below replace the earlier ones.
  std::vector<Neighbour> in_neighbours;
};

/// What a player sends in one round. Each method gives the two lists their meaning.
struct MessageView {
  VectorView values;
  std::span<const std::uint64_t> tags;
};

/// The same, with storage of its own.
struct Message {
  Vector values;
  std::vector<std::uint64_t> tags;

  void assign(MessageView other) {
    values.assign(other.values.begin(), other.values.end());
    tags.assign(other.tags.begin(), other.tags.end());
  }
  [[nodiscard]] MessageView view() const { return {values, tags}; }
};

/// One entry an in-neighbour. On faulty links an entry may be old, repeated, or null if nothing has
/// come yet.
using Received = std::span<const MessageView* const>;

/// Messages between players, and the bytes of their values and tags, without framing.
struct Traffic {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;

  void count(MessageView message) {
    ++messages;
    bytes += sizeof(double) * message.values.size() + sizeof(std::uint64_t) * message.tags.size();
  }
  Traffic& operator+=(const Traffic& other) {
    messages += other.messages;
    bytes += other.bytes;
    return *this;
  }
};

/// What a player shows to the verdict and the trace.
struct Iterate {
  /// Of the joint decision, whose own block is the player's real decision; or that block alone.
  Vector estimate;
  Vector multipliers;  ///< One a shared constraint.
  NamedValues series;  ///< The method's own.
  std::string fault;   ///< Why the run cannot be trusted to go on; usually empty.
  PlantReading plant;  ///< Filled in by the runtime. The decision above is then its reference.
  /// If a shared constraint is not linear, what they and the bounds add to each gradient.
  Vector prices;
};

/// A method's whole state. Players often hold the same `common` part, which is then stored once.
struct MethodState {
  Vector own;
  Vector common;
};

/// One player's update rule. It does no I/O, so both engines drive the same code: each round
/// they call `message`, carry the messages along the arrows, and call `step`.
class Method {
 public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  /// The first setup has `new_graph` set. After one, `load` may follow.
  virtual void apply(const PlayerSetup& setup) = 0;
  /// Listeners in the same process read it in place, so `step` must leave it as it is.
  virtual MessageView message() = 0;
  /// Whether `step` can take this message from outside without reading out of bounds.
  [[nodiscard]] virtual bool is_well_formed(MessageView message) const = 0;
  /// The runtime keeps a message from another process through the following step too.
  virtual void step(Received received) = 0;

  [[nodiscard]] virtual Iterate iterate() const = 0;
  [[nodiscard]] virtual MethodState save() const = 0;
  /// Throws RunError if `state` is not one that `save` could have given.
  virtual void load(const MethodState& state) = 0;
};

}  // namespace nashnet

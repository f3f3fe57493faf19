#pragma once

// A method of your own, in a program or in a plug-in; docs/library.md is the manual. A plug-in
// needs only this header, and links no library.

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)

namespace nashnet::api {

/// Where one player's decision sits in the joint decision.
struct Block {
  std::size_t offset = 0;
  std::size_t size = 1;
};

struct InNeighbour {
  std::size_t sender = 0;
  double weight = 1;
};

/// The latest message from one in-neighbour. On faulty links it may be old, or repeated.
struct Received {
  std::size_t sender = 0;
  double weight = 1;
  std::span<const double> values;  ///< Valid during the step.
};

/// What one player knows. Players are numbered from 0, and `x` is always a joint decision.
class Player {
 public:
  virtual ~Player() = default;

  [[nodiscard]] virtual const std::string& name() const = 0;
  [[nodiscard]] virtual std::size_t number() const = 0;
  [[nodiscard]] virtual std::size_t players() const = 0;
  [[nodiscard]] virtual Block block(std::size_t player) const = 0;
  [[nodiscard]] Block own() const { return block(number()); }
  [[nodiscard]] virtual const std::vector<double>& start() const = 0;

  /// In the current topology.
  [[nodiscard]] virtual std::vector<InNeighbour> in_neighbours() const = 0;
  /// How many players hear this one. Throws unless the definition says `needs_out_degree`.
  [[nodiscard]] virtual std::size_t out_degree() const = 0;

  /// The derivative of its cost in its own coordinates.
  [[nodiscard]] virtual std::vector<double> gradient(std::span<const double> x) const = 0;
  /// The second derivative in them, row by row.
  [[nodiscard]] virtual std::vector<double> hessian(std::span<const double> x) const = 0;
  /// Moves its own entries of `x` to the nearest feasible point.
  virtual void project(std::span<double> x) const = 0;
  /// Moves its own entries of `x` by -step * gradient, and applies the proximal operator of its
  /// bounds, constraints and kinks.
  virtual void proximal_step(std::span<double> x, std::span<const double> gradient,
                             double step) const = 0;
};

/// One player's update rule. Each round every player gives its `message`, and then takes a `step`.
/// An exception ends the run as failed.
class Method {
 public:
  virtual ~Method() = default;

  /// Of the joint decision. The player's own entries are its decision.
  [[nodiscard]] virtual std::vector<double> estimate() const = 0;
  [[nodiscard]] virtual std::vector<double> message() const = 0;
  /// In the order of the senders, without those from which nothing has come yet.
  virtual void step(std::span<const Received> received) = 0;

  /// All that changes from round to round. A new object that loads it must go on alike.
  [[nodiscard]] virtual std::vector<double> save() const = 0;
  virtual void load(std::span<const double> state) = 0;

  /// One value for each name in `MethodDefinition::series`.
  [[nodiscard]] virtual std::vector<double> series() const { return {}; }
  /// Called between two rounds, when the topology has been swapped.
  virtual void on_new_graph() {}
};

/// The keys under `method` that were given. What is no number is text, and a list is JSON.
struct MethodOptions {
  std::map<std::string, std::variant<double, std::string>, std::less<>> given;

  /// Throws std::invalid_argument if the key was given as anything else.
  [[nodiscard]] double number(const std::string& key, double otherwise) const {
    const auto found = given.find(key);
    if (found == given.end()) return otherwise;
    if (const double* value = std::get_if<double>(&found->second)) return *value;
    throw std::invalid_argument("method." + key + " must be a number");
  }
};

struct MethodDefinition {
  std::string name;  ///< What `method.name` calls it.
  /// Called for each player, and again after a fault. The player outlives its method.
  std::function<std::unique_ptr<Method>(const Player&, const MethodOptions&)> make;
  std::vector<std::string> options;  ///< The keys that it takes under `method`,
  bool takes_any_option = false;     ///< or any.
  std::vector<std::string> series;   ///< To trace and plot, as their largest over the players.
  bool needs_out_degree = false;
  std::string source;  ///< Where it is written, for messages; may be empty.
};

/// Lets this program's scenarios name the method. On the process engine its agents are threads.
void register_method(MethodDefinition definition);
/// The same for the methods of a shared library, which agent processes can load too.
void load_plugin(const std::filesystem::path& file);

}  // namespace nashnet::api

/// A plug-in defines this function, and appends its methods.
extern "C" void nashnet_plugin_v1(std::vector<nashnet::api::MethodDefinition>& methods);

#pragma GCC visibility pop

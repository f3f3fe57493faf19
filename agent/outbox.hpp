#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/method/method.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// Writes the States of one round. An agent of several players gets all of its in one State.
class Outbox {
 public:
  using Send = std::function<void(std::size_t listener, std::string state)>;

  /// Forgets all listeners.
  void clear() { *this = {}; }
  /// The agent at `contact` hears `sender`, whose message of each round will be in `message`.
  void add(const wire::Contact& contact, PlayerIndex sender, const MessageView& message);
  /// Each agent once. `Send` numbers them in this order.
  [[nodiscard]] const std::vector<wire::Contact>& listeners() const { return listeners_; }

  /// `state` has its header filled in, and is reused for its storage.
  void send(wire::State& state, const Send& send);

 private:
  struct Source {
    PlayerIndex sender = 0;
    const MessageView* message = nullptr;
  };
  /// The same State, for several agents of one player each.
  struct Single {
    Source source;
    std::vector<std::size_t> listeners;
  };

  std::vector<wire::Contact> listeners_;
  std::map<std::string, std::size_t> by_endpoint_;
  std::vector<Single> singles_;
  std::map<std::size_t, std::vector<Source>> batches_;  ///< By listener.
  std::vector<VectorView> values_;                      ///< Of the State that is being written.
};

}  // namespace nashnet

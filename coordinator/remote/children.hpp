#pragma once

#include <sys/types.h>

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// The agents that `nashnet run` starts. None outlives this object.
class Children {
 public:
  struct Start {
    PlayerIndex player = 0;
    pid_t pid = 0;
  };
  struct Exit {
    PlayerIndex player = 0;
    std::string how;
  };

  /// Each runs `command` followed by its player's name. All are queued to start.
  Children(std::vector<std::string> command, const std::vector<std::string>& names);
  Children(const Children&) = delete;
  Children& operator=(const Children&) = delete;
  ~Children();

  /// At first all, as one brood. Any others one at a time, so that their slower starts do not keep
  /// the coordinator from answering. Throws RunError.
  std::vector<Start> start_some();
  void queue(PlayerIndex player) { queued_.push_back(player); }
  /// `reap` does not report it.
  void kill(PlayerIndex player);
  std::vector<Exit> reap();

 private:
  [[nodiscard]] std::vector<pid_t> start_all() const;
  [[nodiscard]] pid_t start(PlayerIndex player) const;
  [[nodiscard]] std::string flag_of(PlayerIndex player) const {
    return "--player=" + names_[player];
  }

  std::vector<std::string> command_;
  const std::vector<std::string>& names_;
  std::deque<PlayerIndex> queued_;
  std::map<pid_t, std::optional<PlayerIndex>> running_;
  bool is_first_start_ = true;
};

}  // namespace nashnet

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "coordinator/record.hpp"
#include "core/scenario.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// How the transport finds the way back to a peer.
using Route = std::string;

/// A process that has called, as it last showed itself.
struct Member {
  std::uint64_t ticket = 0;
  Route route;
  wire::Presence presence;
  Seconds since{0};
  Seconds heard{0};
};

/// Which process plays which player. Those without a seat stand by, and fill the next vacancy.
class Roster {
 public:
  explicit Roster(const Scenario& scenario);

  /// Notes a process that has no seat. Returns why it can never have one, if so.
  std::optional<std::string> apply(Member applicant);
  /// Seats whoever can be seated, and returns their players.
  std::vector<PlayerIndex> fill(Seconds now);
  void vacate(PlayerIndex player);
  void withdraw(std::uint64_t ticket) { applicants_.erase(ticket); }
  /// Only this process may take the seat: a late word from a dead one must not.
  void reserve(PlayerIndex player, std::int64_t pid) { seats_[player].reserved_for = pid; }
  /// Agents of an earlier coordinator are coming back, so those without a name wait for a while.
  void expect_returns(Seconds until) { returns_until_ = returns_until_.value_or(until); }

  [[nodiscard]] std::size_t size() const { return seats_.size(); }
  [[nodiscard]] bool is_complete() const { return seated_.size() == seats_.size(); }
  [[nodiscard]] bool is_empty() const { return seated_.empty() && applicants_.empty(); }
  [[nodiscard]] bool is_reserved(PlayerIndex player) const {
    return seats_[player].reserved_for.has_value();
  }
  [[nodiscard]] std::optional<PlayerIndex> seat_of(std::uint64_t ticket) const;
  /// Null for a vacant seat.
  [[nodiscard]] Member* holder(PlayerIndex player);
  [[nodiscard]] const Member* holder(PlayerIndex player) const;
  /// The players that would still be missing if all who stand by took a seat.
  [[nodiscard]] std::vector<PlayerIndex> missing() const;
  [[nodiscard]] std::vector<Route> routes() const;

 private:
  struct Place {
    std::optional<Member> holder;
    std::optional<std::int64_t> reserved_for;
  };

  [[nodiscard]] bool is_private(PlayerIndex player) const;
  [[nodiscard]] std::optional<std::string> objection_to(const Member& applicant) const;
  void seat(PlayerIndex player, std::uint64_t ticket, Seconds now);

  const Scenario& scenario_;
  std::map<std::string, PlayerIndex> by_name_;
  std::vector<Place> seats_;
  std::unordered_map<std::uint64_t, PlayerIndex> seated_;
  std::map<std::uint64_t, Member> applicants_;
  std::optional<Seconds> returns_until_;
};

}  // namespace nashnet

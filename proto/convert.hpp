#pragma once

#include <cstdint>
#include <string_view>

#include "core/game/cost_report.hpp"
#include "core/method/player.hpp"
#include "core/method/round_batch.hpp"
#include "proto/wire.pb.h"

// Between the types of core/ and their messages. A `decode` throws RunError if the parts of a
// message do not fit each other.
namespace nashnet {

inline constexpr std::uint32_t kProtocolVersion = 1;

/// Whether `bytes` were a message of this type.
bool parse(std::string_view bytes, google::protobuf::MessageLite& message);

/// A random number other than 0, to tell one run or process from all others.
std::uint64_t fresh_id();

wire::Share encode(const PlayerConfig& config);
PlayerConfig decode(const wire::Share& message);

wire::Program encode(const Program& program);
Program decode(const wire::Program& message);

wire::Setup encode(const PlayerSetup& setup);
PlayerSetup decode(const wire::Setup& message);

wire::Leg encode(const RoundBatch& batch);
RoundBatch decode(const wire::Leg& message);

wire::Standing encode(const Iterate& iterate);
Iterate decode(const wire::Standing& message);

wire::CostReport encode(const CostReport& report);
CostReport decode(const wire::CostReport& message, std::size_t dimension);

wire::Traffic encode(const Traffic& traffic);
Traffic decode(const wire::Traffic& message);

wire::PlayerState encode(const PlayerState& state);
PlayerState decode(const wire::PlayerState& message);

wire::Digraph encode(const Digraph& graph);
Digraph decode(const wire::Digraph& message);

/// Copies a list into a repeated field, keeping the field's storage.
template <typename Field, typename List>
void fill(Field* field, const List& list) {
  field->Clear();
  field->Add(list.begin(), list.end());
}

template <typename Field>
auto list_of(const Field& field) {
  return std::vector<typename Field::value_type>(field.begin(), field.end());
}

}  // namespace nashnet

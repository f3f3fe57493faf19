// A file is kMark, a stored::Checkpoint, and the CRC-32 of both as eight hexadecimal digits.
// Protocol Buffers handles at most 2 GB at once, so the message is written and read in pieces.

#include "coordinator/checkpoint.hpp"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>

#include <algorithm>
#include <limits>

#include "coordinator/checkpoint_migration.hpp"
#include "core/error.hpp"
#include "proto/checkpoint.pb.h"
#include "proto/convert.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

constexpr std::uint32_t kFormat = 2;
constexpr std::string_view kMark = "nashnet checkpoint\n";
constexpr std::size_t kChecksumDigits = 8;
constexpr std::size_t kLargestPiece = std::numeric_limits<int>::max();

stored::Checkpoint::Supervisor encode(const SupervisorState& state) {
  stored::Checkpoint::Supervisor message;
  message.set_checked(state.checked);
  message.set_horizon(state.horizon);
  if (state.retune_at) message.set_retune_at(*state.retune_at);
  message.set_is_holding(state.is_holding);
  message.set_time(state.time);
  fill(message.mutable_monitor(), state.monitor);
  fill(message.mutable_controller(), state.controller);
  return message;
}

SupervisorState decode(const stored::Checkpoint::Supervisor& message) {
  SupervisorState state{.checked = message.checked(),
                        .horizon = message.horizon(),
                        .is_holding = message.is_holding(),
                        .time = message.time(),
                        .monitor = list_of(message.monitor()),
                        .controller = list_of(message.controller())};
  if (!message.combined().empty()) split_format_1_state(list_of(message.combined()), state);
  if (message.has_retune_at()) state.retune_at = message.retune_at();
  return state;
}

void append(const stored::Checkpoint& piece, std::string& bytes) {
  if (piece.ByteSizeLong() > kLargestPiece || !piece.AppendToString(&bytes)) {
    throw RunError("cannot write a checkpoint: one of its parts is larger than 2 GB");
  }
}

std::string to_bytes(const Checkpoint& checkpoint) {
  stored::Checkpoint message;
  message.set_format(kFormat);
  message.set_round(checkpoint.round);
  *message.mutable_supervisor() = encode(checkpoint.supervisor);
  for (const Swap& swap : checkpoint.injected) {
    stored::Checkpoint::Injected& added = *message.add_injected();
    added.set_round(swap.round);
    *added.mutable_graph() = encode(swap.graph);
  }
  fill(message.mutable_common_holders(), checkpoint.players.holders());
  *message.mutable_traffic() = encode(checkpoint.traffic);
  message.set_seconds(checkpoint.elapsed.count());
  message.set_restarts(checkpoint.restarts);

  std::string bytes(kMark);
  append(message, bytes);
  for (const PlayerState& state : checkpoint.players.states()) {
    stored::Checkpoint piece;
    *piece.add_players() = encode(state);
    append(piece, bytes);
  }
  bytes += checksum(bytes);
  return bytes;
}

/// Merges the first field of `bytes` into `message`, and drops it from them.
bool take_field(std::string_view& bytes, stored::Checkpoint& message) {
  enum WireType : std::uint8_t { kVarint = 0, kFixed64 = 1, kDelimited = 2, kFixed32 = 5 };
  const auto* start = reinterpret_cast<const std::uint8_t*>(bytes.data());
  google::protobuf::io::CodedInputStream scan(
      start, static_cast<int>(std::min(bytes.size(), kLargestPiece)));
  const std::uint32_t type = scan.ReadTag() % 8;
  std::uint64_t number = 0;
  if ((type == kVarint || type == kDelimited) && !scan.ReadVarint64(&number)) return false;
  const std::uint64_t rest = type == kDelimited ? number
                             : type == kFixed64 ? 8
                             : type == kFixed32 ? 4
                                                : 0;
  if (rest > kLargestPiece || !scan.Skip(static_cast<int>(rest))) return false;
  google::protobuf::io::CodedInputStream field(start, scan.CurrentPosition());
  bytes.remove_prefix(static_cast<std::size_t>(scan.CurrentPosition()));
  return scan.CurrentPosition() > 0 && message.MergeFromCodedStream(&field);
}

std::optional<Checkpoint> from_bytes(std::string_view bytes, const std::filesystem::path& file) {
  if (!bytes.starts_with(kMark) || bytes.size() < kMark.size() + kChecksumDigits) return {};
  const std::string_view covered = bytes.substr(0, bytes.size() - kChecksumDigits);
  if (!bytes.ends_with(checksum(covered))) return {};
  stored::Checkpoint message;
  for (std::string_view rest = covered.substr(kMark.size()); !rest.empty();) {
    if (!take_field(rest, message)) return {};
  }
  if (message.format() > kFormat) {
    throw InputError(fmt::format("{} has format {}, and this nashnet reads up to {}; upgrade it",
                                 file.string(), message.format(), kFormat));
  }
  std::vector<PlayerState> states;
  for (const wire::PlayerState& state : message.players()) states.push_back(nashnet::decode(state));
  Checkpoint checkpoint{.round = message.round(),
                        .supervisor = decode(message.supervisor()),
                        .players = Snapshot(std::move(states), list_of(message.common_holders())),
                        .traffic = nashnet::decode(message.traffic()),
                        .elapsed = Seconds{message.seconds()},
                        .restarts = message.restarts()};
  for (const stored::Checkpoint::Injected& swap : message.injected()) {
    checkpoint.injected.push_back({swap.round(), nashnet::decode(swap.graph())});
  }
  return checkpoint;
}

}  // namespace

CheckpointStore::CheckpointStore(const std::filesystem::path& folder)
    : latest_(folder / "checkpoint.bin"), previous_(folder / "checkpoint.previous.bin") {}

void CheckpointStore::save(const Checkpoint& checkpoint) const {
  const std::filesystem::path next = latest_.parent_path() / "checkpoint.next.bin";
  write_atomically(next, to_bytes(checkpoint), Durability::kPowerLoss);
  std::error_code error;
  std::filesystem::rename(latest_, previous_, error);  // Fails for the first one.
  std::filesystem::rename(next, latest_, error);
  if (error) throw RunError(fmt::format("cannot write {}: {}", latest_.string(), error.message()));
  sync_folder(latest_.parent_path());
}

std::optional<Checkpoint> CheckpointStore::load(Logger& log) const {
  for (const std::filesystem::path& file : {latest_, previous_}) {
    const std::optional<std::string> bytes = read_bytes(file);
    if (!bytes) continue;
    if (std::optional<Checkpoint> checkpoint = from_bytes(*bytes, file)) return checkpoint;
    log.warn("{} is damaged; going back further", file.string());
    // Otherwise the next save would keep it in place of the good one.
    std::error_code ignored;
    std::filesystem::rename(file, file.string() + ".damaged", ignored);
  }
  return std::nullopt;
}

}  // namespace nashnet

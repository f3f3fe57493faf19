#include "coordinator/injection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <thread>

#include "coordinator/files.hpp"
#include "coordinator/run_folder.hpp"
#include "core/error.hpp"
#include "core/graph/structure.hpp"
#include "core/method/method.hpp"
#include "proto/caller.hpp"
#include "proto/clock.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

namespace fs = std::filesystem;

constexpr Seconds kPatience{15};
constexpr Seconds kPollGap{0.01};
constexpr const char* kRequest = ".injection";
constexpr const char* kAnswer = ".receipt";

void require_same_players(const Digraph& graph, const Digraph& running) {
  for (const std::string& name : graph.names()) {
    if (running.find(name)) continue;
    throw InputError(
        fmt::format("it has a player '{}' that the run does not; a new topology must "
                    "join the same players",
                    name));
  }
  for (const std::string& name : running.names()) {
    if (graph.find(name)) continue;
    throw InputError(
        fmt::format("it lacks player '{}'; a new topology must join the same players", name));
  }
  if (graph.names() != running.names()) throw InputError("its players are out of order");
}

wire::Injection request_for(const Digraph& graph) {
  wire::Injection injection;
  *injection.mutable_graph() = encode(graph);
  return injection;
}

Round accepted_round(const wire::Receipt& receipt) {
  if (!receipt.refusal().empty()) throw InputError(receipt.refusal());
  return receipt.round();
}

}  // namespace

void require_injectable(const Digraph& graph, const Scenario& scenario) {
  require_same_players(graph, scenario.graph);
  if (!is_strongly_connected(graph)) throw InputError("it is not strongly connected");
  const MethodKind& kind = method_kind(scenario.method.name);
  if (kind.needs_complete_graph && !is_complete(graph)) {
    throw InputError(fmt::format("{} needs a complete graph", kind.name));
  }
}

void serve_dropped_injections(const fs::path& folder, const InjectionHandler& handle) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() != kRequest) continue;
    const std::optional<std::string> bytes = read_bytes(entry.path());
    // Whoever removes the request decides its fate: its writer may have just given up.
    if (!bytes || !fs::remove(entry.path(), error)) continue;
    wire::Injection injection;
    if (!parse(*bytes, injection)) continue;
    write_atomically(fs::path(entry.path()).replace_extension(kAnswer),
                     handle(injection).SerializeAsString());
  }
}

Round inject_by_folder(const Digraph& graph, const fs::path& folder) {
  if (!RunFolder::is_in_use(folder)) {
    throw InputError(fmt::format(
        "no run is writing {}; name the folder of a running one, which --hold keeps alive",
        folder.string()));
  }
  const fs::path request = folder / fmt::format("{:016x}{}", fresh_id(), kRequest);
  const fs::path answer = fs::path(request).replace_extension(kAnswer);
  write_atomically(request, request_for(graph).SerializeAsString());
  std::error_code ignored;
  const Stopwatch stopwatch;
  for (bool is_last_try = false; !is_last_try; std::this_thread::sleep_for(kPollGap)) {
    is_last_try = stopwatch.elapsed() > kPatience || !RunFolder::is_in_use(folder);
    wire::Receipt receipt;
    if (const auto bytes = read_bytes(answer); bytes && parse(*bytes, receipt)) {
      fs::remove(answer, ignored);
      return accepted_round(receipt);
    }
  }
  fs::remove(request, ignored);
  throw RunError(fmt::format("the run in {} has ended or does not answer", folder.string()));
}

Round inject_by_socket(const Digraph& graph, const std::string& address,
                       const std::optional<KeyPair>& key) {
  zmq::context_t context = make_context();
  Caller caller(context, address, key);
  if (!caller.is_local() && !caller.ip()) {
    throw InputError(fmt::format("--coordinator: the host of '{}' is unknown", address));
  }
  wire::ToCoordinator message;
  *message.mutable_injection() = request_for(graph);
  caller.send(std::move(message));
  for (const Stopwatch stopwatch; stopwatch.elapsed() < kPatience;
       std::this_thread::sleep_for(kPollGap)) {
    const std::optional<wire::ToAgent> answer = caller.receive();
    if (answer && answer->has_receipt()) return accepted_round(answer->receipt());
  }
  throw RunError(
      fmt::format("no coordinator answered at {} within {:g} s", address, kPatience.count()));
}

}  // namespace nashnet

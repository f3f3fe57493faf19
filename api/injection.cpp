#include "api/injection.hpp"

#include <fmt/core.h>

#include <thread>

#include "core/error.hpp"
#include "proto/convert.hpp"
#include "report/run_folder.hpp"
#include "transport/clock.hpp"
#include "transport/control_client.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

namespace fs = std::filesystem;

constexpr Seconds kReplyTimeout{15};
constexpr Seconds kPollInterval{0.01};
constexpr const char* kRequest = ".injection";
constexpr const char* kAnswer = ".receipt";

wire::Injection request_for(const Digraph& graph) {
  wire::Injection injection;
  *injection.mutable_graph() = encode(graph);
  return injection;
}

Round accepted_round(const wire::Receipt& receipt) {
  if (!receipt.refusal().empty()) throw InputError(receipt.refusal());
  return receipt.round();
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
  for (bool is_last_try = false; !is_last_try; std::this_thread::sleep_for(kPollInterval)) {
    is_last_try = stopwatch.elapsed() > kReplyTimeout || !RunFolder::is_in_use(folder);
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
  ControlClient client(context, address, key);
  if (!client.is_local() && !client.ip()) {
    throw InputError(fmt::format("--coordinator: the host of '{}' is unknown", address));
  }
  wire::ToCoordinator message;
  *message.mutable_injection() = request_for(graph);
  client.send(std::move(message));
  for (const Stopwatch stopwatch; stopwatch.elapsed() < kReplyTimeout;
       std::this_thread::sleep_for(kPollInterval)) {
    const std::optional<wire::ToAgent> answer = client.receive();
    if (answer && answer->has_receipt()) return accepted_round(answer->receipt());
  }
  throw RunError(
      fmt::format("no coordinator answered at {} within {:g} s", address, kReplyTimeout.count()));
}

}  // namespace

void serve_injection_files(const fs::path& folder,
                           const std::function<wire::Receipt(const wire::Injection&)>& handle) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() != kRequest) continue;
    const std::optional<std::string> bytes = read_bytes(entry.path());
    // Whoever removes the request owns it: its writer may have just given up.
    if (!bytes || !fs::remove(entry.path(), error)) continue;
    wire::Injection injection;
    if (!parse(*bytes, injection)) continue;
    write_atomically(fs::path(entry.path()).replace_extension(kAnswer),
                     handle(injection).SerializeAsString());
  }
}

Round inject(const TopologyOptions& source, const InjectionTarget& target, Logger& log) {
  if (target.run.empty() == target.coordinator.empty()) {
    throw InputError("say which run to change, with either --run DIR or --coordinator HOST:PORT");
  }
  const Topology topology = read_topology(source);
  for (const std::string& notice : topology.notices) log.warn("{}", notice);
  require_strongly_connected(topology.graph, source.file);
  try {
    return target.run.empty()
               ? inject_by_socket(topology.graph, target.coordinator, target.key.load().key)
               : inject_by_folder(topology.graph, target.run);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} was not injected: {}", source.file.string(), error.what()));
  }
}

}  // namespace nashnet

#include "report/run_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <array>
#include <ctime>
#include <thread>
#include <utility>

#include "core/error.hpp"
#include "report/documents.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kInputs = "inputs";
constexpr const char* kPartialInputs = "inputs.partial";

Descriptor open_folder(const fs::path& path) {
  return Descriptor(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
}

/// Returns whether it had to be made.
bool make_folder(const fs::path& path) {
  std::error_code error;
  const bool is_new = fs::create_directories(path, error);
  if (error) {
    throw InputError(fmt::format("cannot make the folder {}: {}; choose another with --out",
                                 path.string(), error.message()));
  }
  return is_new;
}

fs::path make_dated_folder() {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> date{};
  std::strftime(date.data(), date.size(), "runs/%Y%m%d-%H%M%S", ::localtime_r(&now, &local));
  fs::path path = date.data();
  for (int suffix = 2; !make_folder(path); ++suffix)
    path = fmt::format("{}-{}", date.data(), suffix);
  return path;
}

}  // namespace

RunFolder::RunFolder(fs::path path) : path_(std::move(path)), lock_(open_folder(path_)) {
  if (!lock_.is_open()) {
    throw InputError(fmt::format("cannot open the folder {}: {}", path_.string(),
                                 std::generic_category().message(errno)));
  }
  // `is_in_use` holds the lock for an instant. A file system without locks is accepted.
  for (int tries = 5; ::flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
    if (--tries == 0) {
      throw InputError(fmt::format(
          "another nashnet is writing {}; stop it first, or use another folder", path_.string()));
    }
    std::this_thread::sleep_for(Seconds{0.02});
  }
}

RunFolder RunFolder::create_empty(const std::optional<fs::path>& out) {
  const bool is_new = !out || make_folder(*out);
  RunFolder folder(out ? *out : make_dated_folder());
  folder.is_new_ = is_new;
  // A copy of the inputs that was cut short is no run yet.
  fs::remove_all(folder.path_ / kPartialInputs);
  if (!fs::is_empty(folder.path_)) {
    throw InputError(fmt::format(
        "{} is not empty, and an earlier run is never overwritten; choose another --out, or go on "
        "with it by `nashnet resume`",
        folder.path_.string()));
  }
  return folder;
}

RunFolder RunFolder::create(const std::optional<fs::path>& out,
                            const std::map<std::string, std::string>& inputs) {
  RunFolder folder = create_empty(out);
  // The rename makes the copy whole or absent.
  const fs::path partial = folder.path_ / kPartialInputs;
  make_folder(partial);
  write_files(partial, inputs);
  fs::rename(partial, folder.path_ / kInputs);
  return folder;
}

RunFolder RunFolder::reopen(const fs::path& path) {
  RunFolder folder(path);
  if (!fs::exists(folder.scenario_file())) {
    throw InputError(fmt::format("{} holds no run: there is no {}", path.string(),
                                 folder.scenario_file().string()));
  }
  return folder;
}

bool RunFolder::is_in_use(const fs::path& path) {
  const Descriptor folder = open_folder(path);
  return folder.is_open() && ::flock(folder.get(), LOCK_SH | LOCK_NB) != 0;
}

fs::path RunFolder::scenario_file() const { return path_ / kInputs / "scenario.yaml"; }

void RunFolder::write_agents(std::span<const AgentInfo> agents) const {
  std::string json;
  for (const AgentInfo& agent : agents) {
    json +=
        fmt::format(R"({}  {{"name": {}, "pid": {}, "host": {}}})", json.empty() ? "[\n" : ",\n",
                    json_string(agent.name), agent.pid, json_string(agent.host));
  }
  write_atomically(path_ / "agents.json", json + "\n]\n");
}

void RunFolder::discard() const {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, ignored)) {
    fs::remove_all(entry.path(), ignored);
  }
  if (is_new_) fs::remove(path_, ignored);
}

}  // namespace nashnet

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
constexpr const char* kScenario = "scenario.yaml";
constexpr const char* kLock = ".lock";

Descriptor open_folder(const fs::path& path) {
  return Descriptor(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
}

/// Takes the lock, or says that another process has it.
bool is_locked(const Descriptor& file, int kind) {
  return ::flock(file.get(), kind | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

void require_readable(const fs::path& path) {
  if (open_folder(path).is_open()) return;
  throw InputError(fmt::format("cannot open the folder {}: {}", path.string(),
                               std::generic_category().message(errno)));
}

/// A start that was cut short is no run yet.
void require_unused(const fs::path& path) {
  require_readable(path);
  for (const fs::directory_entry& entry : fs::directory_iterator(path)) {
    if (entry.path().filename() == kLock || entry.path().filename() == kPartialInputs) continue;
    throw InputError(fmt::format(
        "{} is not empty, and an earlier run is never overwritten; choose another --out, or go on "
        "with it by `nashnet resume`",
        path.string()));
  }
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

RunFolder::RunFolder(fs::path path)
    : path_(std::move(path)),
      folder_lock_(open_folder(path_)),
      file_lock_(::open((path_ / kLock).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  // `is_in_use` holds a lock for an instant. A folder that cannot be locked is accepted.
  for (int tries = 5; is_locked(folder_lock_, LOCK_EX) || is_locked(file_lock_, LOCK_EX);) {
    if (--tries == 0) {
      throw InputError(fmt::format(
          "another nashnet is writing {}; stop it first, or use another folder", path_.string()));
    }
    std::this_thread::sleep_for(Seconds{0.02});
  }
}

RunFolder RunFolder::create_empty(const std::optional<fs::path>& out) {
  const bool is_new = !out || make_folder(*out);
  const fs::path path = out ? *out : make_dated_folder();
  // Before the lock, which is a file, and again under it.
  if (!is_in_use(path)) require_unused(path);
  RunFolder folder(path);
  require_unused(path);
  folder.is_new_ = is_new;
  fs::remove_all(path / kPartialInputs);
  return folder;
}

RunFolder RunFolder::create(const std::optional<fs::path>& out,
                            const std::map<std::string, std::string>& inputs) {
  RunFolder folder = create_empty(out);
  try {
    // The rename makes the copy whole or absent.
    const fs::path partial = folder.path_ / kPartialInputs;
    make_folder(partial);
    write_files(partial, inputs, Durability::kPowerLoss);
    fs::rename(partial, folder.path_ / kInputs);
    sync_folder(folder.path_);
    sync_folder(folder.path_ / "..");
  } catch (...) {
    folder.discard();
    throw;
  }
  return folder;
}

RunFolder RunFolder::reopen(const fs::path& path) {
  require_readable(path);
  if (!fs::exists(path / kInputs / kScenario)) {
    throw InputError(fmt::format("{} holds no run: there is no {}", path.string(),
                                 (path / kInputs / kScenario).string()));
  }
  return RunFolder(path);
}

bool RunFolder::is_in_use(const fs::path& path) {
  const Descriptor file(::open((path / kLock).c_str(), O_RDONLY | O_CLOEXEC));
  // Where locks do not work, a run may be going on.
  if (file.is_open() && ::flock(file.get(), LOCK_SH | LOCK_NB) != 0) return true;
  return is_locked(open_folder(path), LOCK_SH);
}

fs::path RunFolder::scenario_file() const { return path_ / kInputs / kScenario; }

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

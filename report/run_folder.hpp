#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "core/events.hpp"
#include "transport/descriptor.hpp"

namespace nashnet {

/// A run's folder, which this process alone may write while the object lives.
class RunFolder {
 public:
  /// Makes `out`, or a new folder under runs/, and copies the inputs into it. Throws InputError
  /// rather than touch a folder that holds anything.
  static RunFolder create(const std::optional<std::filesystem::path>& out,
                          const std::map<std::string, std::string>& inputs);
  /// The same with no inputs, for the runs of a comparison to go into.
  static RunFolder create_empty(const std::optional<std::filesystem::path>& out);
  /// Throws InputError if `path` holds no run, or one that is going on.
  static RunFolder reopen(const std::filesystem::path& path);
  static bool is_in_use(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path scenario_file() const;
  [[nodiscard]] std::filesystem::path log_file() const { return path_ / "run.log"; }

  void write_agents(std::span<const AgentInfo> agents) const;
  /// Undoes `create`, for a run that could not start.
  void discard() const;

 private:
  /// Takes the lock.
  explicit RunFolder(std::filesystem::path path);

  std::filesystem::path path_;
  Descriptor folder_lock_;  ///< The one that release 1.0 knows.
  Descriptor file_lock_;  ///< The one that other hosts see: NFS locks only files that are open for
                          ///< writing.
  bool is_new_ = false;
};

}  // namespace nashnet

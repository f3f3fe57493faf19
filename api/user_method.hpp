#pragma once

#include <filesystem>
#include <nashnet/method.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/method/registry.hpp"

namespace nashnet {

/// The file that a method came from.
struct Plugin {
  std::filesystem::path file;
  std::string checksum;
  /// What an agent runs in place of the nashnet executable, if that cannot load the file.
  std::vector<std::string> launcher;
};

/// Fits a method that is written against the public header to the runtime.
class UserMethodKind final : public MethodKind {
 public:
  /// Throws InputError for a definition that cannot be used.
  explicit UserMethodKind(api::MethodDefinition definition, std::optional<Plugin> plugin = {});

  /// Absent if the method is a part of this program, so that no other process can play it.
  [[nodiscard]] const std::optional<Plugin>& plugin() const { return plugin_; }

  [[nodiscard]] std::string name() const override { return definition_.name; }
  [[nodiscard]] std::string checksum() const override { return plugin_ ? plugin_->checksum : "-"; }
  [[nodiscard]] std::vector<OptionSpec> options() const override;
  [[nodiscard]] bool takes_any_option() const override { return definition_.takes_any_option; }
  [[nodiscard]] std::vector<std::string> traced_series() const override {
    return definition_.series;
  }
  [[nodiscard]] PlayerConfig config(const Scenario& scenario, PlayerIndex player) const override;
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override;
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& costs) const override;

 private:
  api::MethodDefinition definition_;
  std::optional<Plugin> plugin_;
};

}  // namespace nashnet

#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <sstream>
#include <string>
#include <vector>

#include "core/events.hpp"
#include "core/scenario.hpp"
#include "report/log.hpp"
#include "tests/support/scratch_folder.hpp"
#include "transport/files.hpp"

namespace nashnet {

/// Players on a ring, with one coordinate each and no costs.
inline Scenario ring_of(const std::vector<std::string>& names) {
  std::vector<Arrow> arrows;
  for (PlayerIndex player = 0; player < names.size(); ++player) {
    arrows.push_back({player, (player + 1) % names.size()});
  }
  Scenario scenario{.graph = Digraph(names, arrows)};
  scenario.game.layout = Layout(std::vector<std::size_t>(names.size(), 1));
  return scenario;
}

inline constexpr double kDecay = 0.01;

/// A run of 100 rounds a second whose error is exp(-kDecay * round).
inline Sample sample_at(Round round, std::size_t players = 2) {
  const auto rounds = static_cast<double>(round);
  return {.round = round,
          .time = rounds / 10,
          .elapsed = Seconds(rounds / 100),
          .residual = std::exp(-kDecay * rounds),
          .disagreement = 0,
          .decisions = Vector(players, 0.1 + 0.2),
          .player_series = std::vector<NamedValues>(players, {{"xi", 0.5}})};
}

inline std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

inline testing::AssertionResult contains(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) {
    return testing::AssertionSuccess() << "found " << part;
  }
  return testing::AssertionFailure() << "no " << part << " in " << text.substr(0, 2000);
}

/// The message of the `Error` that `action` throws, or empty if it throws none.
template <typename Error>
std::string error_of(const auto& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

/// Gives each test an empty folder.
class InFolder : public testing::Test {
 protected:
  [[nodiscard]] std::string read(const std::string& file) const {
    return read_bytes(folder / file).value_or("");
  }

  ScratchFolder folder;
  Log log;
};

}  // namespace nashnet

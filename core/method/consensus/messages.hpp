#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/method/consensus/controller_state.hpp"

// What the user is told about the gains.
namespace nashnet::consensus {

std::string_view to_string(Cause cause);
/// What is unstable or slow about running on `graph` with these gains.
std::vector<std::string> gain_warnings(const Scenario& scenario, const Digraph& graph,
                                       const Tuning& tuning, std::optional<Round> expected_rounds);
/// The gains, and how they were found.
std::string choice_message(const Options& options, const Tuning& tuning,
                           std::optional<Round> expected_rounds);
/// What to try after a run that grew or made no progress.
std::string remedy_message(const Options& options, const Tuning& tuning, int back_offs);

}  // namespace nashnet::consensus

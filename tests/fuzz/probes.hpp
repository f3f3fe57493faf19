#pragma once

#include <string_view>

// Each takes any bytes. It may refuse them, but whatever else goes wrong is thrown or crashes.
namespace nashnet {

/// A graph that is read must also survive being written and read again.
void probe_topology(std::string_view bytes);
void probe_table(std::string_view bytes);
void probe_scenario(std::string_view bytes);
void probe_formula(std::string_view bytes);

}  // namespace nashnet

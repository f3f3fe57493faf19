#pragma once

#include "coordinator/supervisor.hpp"

namespace nashnet {

/// Format 1 kept the states of the monitor and the controller interleaved in one list. Throws
/// RunError if `combined` is no such list.
void split_format_1_state(VectorView combined, SupervisorState& state);

}  // namespace nashnet

#pragma once

#include "core/types.hpp"

namespace nashnet {

/// Rounds that every player may play, and what it reports after them. It may be empty.
struct RoundBatch {
  Round until = 0;
  bool wants_iterate = false;
  bool wants_state = false;
};

}  // namespace nashnet

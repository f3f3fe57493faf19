#pragma once

#include "core/types.hpp"

namespace nashnet {

/// A stretch of rounds that every player may play, and what it tells afterwards. It may be empty.
struct Leg {
  Round until = 0;
  bool wants_standing = false;
  bool wants_state = false;
};

}  // namespace nashnet

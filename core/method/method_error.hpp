#pragma once

#include "core/error.hpp"

namespace nashnet {

/// A user's method has failed. It would fail again in the same round, so no agent is replaced.
class MethodError : public RunError {
 public:
  using RunError::RunError;
};

}  // namespace nashnet

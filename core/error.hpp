#pragma once

#include <stdexcept>

namespace nashnet {

/// What the user handed in cannot be used. The message names the file, the place and the fix.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The outside failed: a process, the network or the disk. A broken invariant is std::logic_error.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace nashnet

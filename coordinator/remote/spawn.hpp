#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "proto/descriptor.hpp"

namespace nashnet {

/// Starts a child that has our standard error, `input` if that is open, and no other file of ours.
/// Returns 0 or an errno.
int spawn(std::vector<std::string> words, const Descriptor& input, pid_t& pid);

/// Waits for a child that has been sent SIGKILL.
void bury(pid_t pid);

}  // namespace nashnet

#pragma once

#include <optional>
#include <string>

#include "proto/wire.pb.h"

namespace nashnet {

/// What decides the bits that this process computes. The first call takes a few milliseconds.
const wire::Build& this_build();

/// How `other` differs from this build, if it may compute other bits; it completes "player 3 ...".
std::optional<std::string> describe_mismatch(const wire::Build& other);

}  // namespace nashnet

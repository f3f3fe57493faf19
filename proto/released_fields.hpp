#pragma once

#include "core/method/method.hpp"
#include "proto/wire.pb.h"

// Messages carry a method's options, parameters and series by name. Those of consensus were
// released with fields of their own, and travel in these instead.
namespace nashnet::released {

void encode(const MethodOptions& method, wire::Share& message);
/// Adds to the options that came by name.
void decode(const wire::Share& message, MethodOptions& method);

/// Each `encode` takes what it has written out of its first argument.
void encode(NamedVectors& parameters, wire::Setup& message);
void decode(const wire::Setup& message, NamedVectors& parameters);

void encode(NamedValues& series, wire::Standing& message);
void decode(const wire::Standing& message, NamedValues& series);

}  // namespace nashnet::released

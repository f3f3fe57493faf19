#pragma once

#include "core/events.hpp"
#include "core/method/consensus/released_names.hpp"

// The series and settings that every run's files have a place for, whatever its method.
namespace nashnet::released {

inline double xi(const NamedValues& series) { return value_or(series, kXi, kNotANumber); }
inline double xi_movement(const Sample& sample) { return value_or(sample.series, kXiMovement, 0); }

}  // namespace nashnet::released

#pragma once

namespace nashnet::exit_code {

inline constexpr int kSuccess = 0;
inline constexpr int kNoEquilibrium = 1;
inline constexpr int kBadInput = 2;
inline constexpr int kFailure = 3;

/// As a shell reports a process that `signal` ended.
constexpr int after_signal(int signal) { return 128 + signal; }

}  // namespace nashnet::exit_code

#pragma once

#include <span>
#include <string>
#include <string_view>

namespace nashnet {

/// The candidate that takes the fewest typing slips to become `word`; empty if there are none.
std::string_view nearest_word(std::string_view word, std::span<const std::string> candidates);

/// "; did you mean 'alpha'?" if some candidate is a likely slip away from `word`, else nothing.
std::string did_you_mean(std::string_view word, std::span<const std::string> candidates);

}  // namespace nashnet

#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "core/error.hpp"

namespace nashnet {

/// Whether `work` throws an `Error` that has these words.
template <class Error = InputError>
testing::AssertionResult refuses(const std::function<void()>& work, std::string_view words) {
  try {
    work();
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "no '" << words << "' in: " << error.what();
  }
  return testing::AssertionFailure() << "accepted; expected '" << words << "'";
}

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

}  // namespace nashnet

#pragma once

#include <span>
#include <string_view>

namespace nashnet {

struct ExampleFile {
  std::string_view example;
  std::string_view name;
  std::string_view text;
};

/// The files of each folder in examples/, in order. The build embeds them.
std::span<const ExampleFile> example_files();

}  // namespace nashnet

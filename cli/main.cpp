#include "cli/program.hpp"

int main(int argc, char** argv) {
  std::error_code no_proc;  // Only local agents need the path.
  return nashnet::run_program(
      {.arguments = {argv, argv + argc},
       .executable = std::filesystem::read_symlink("/proc/self/exe", no_proc)});
}

#include "coordinator/checkpoint_migration.hpp"

#include "core/archive.hpp"

namespace nashnet {

void split_format_1_state(VectorView combined, SupervisorState& state) {
  Loader loader(combined);
  const auto move_numbers = [&](Vector& to, std::size_t count) {
    Vector numbers;
    loader.numbers(numbers, count);
    to.insert(to.end(), numbers.begin(), numbers.end());
  };
  const auto move_list = [&](Vector& to, std::size_t width) {
    std::size_t length = 0;
    loader.whole(length, combined.size());
    to.push_back(static_cast<double>(length));
    move_numbers(to, length * width);
  };
  move_numbers(state.controller, 10);  // The current tuning,
  move_list(state.controller, 10);     // those of other graphs,
  move_numbers(state.controller, 5);   // and the curvature and round that they are for.
  move_numbers(state.monitor, 11);     // Progress,
  move_list(state.monitor, 1);         // with its two points.
  move_list(state.monitor, 1);
  move_numbers(state.controller, 7);  // Back-offs.
  move_list(state.monitor, 1);        // The player whose cost is not convex.
  move_numbers(state.controller, 2);  // The theorem's constants.
  loader.finish();
  state.monitor.insert(state.monitor.end(), {kNotANumber, 0});  // No error estimate yet.
}

}  // namespace nashnet

#pragma once

#include <deque>
#include <optional>

#include "core/events.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// Fits an exponential to the latest samples, and from it predicts the end of a run.
class Forecast {
 public:
  explicit Forecast(const StopOptions& stop) : stop_(stop) {}

  void add(const Sample& sample);
  /// Forgets the samples so far if `event` changes how the run behaves.
  void note(const Event& event);

  /// The error goes as exp(-rate * round). Negative while it grows.
  [[nodiscard]] std::optional<double> rate() const;
  [[nodiscard]] std::optional<double> rounds_per_second() const;
  [[nodiscard]] std::optional<double> rounds_left() const;
  [[nodiscard]] std::optional<Seconds> time_left() const;

 private:
  struct Point {
    double round = 0;
    Seconds elapsed{0};
    double log_error = 0;
  };

  StopOptions stop_;
  std::deque<Point> points_;
};

}  // namespace nashnet

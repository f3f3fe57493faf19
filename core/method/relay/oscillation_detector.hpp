#pragma once

#include "core/types.hpp"

namespace nashnet::relay {

/// Tells from the path of one player's estimate that the steps are too long: the estimate swings
/// ever wider or, where bounds hold it, swings on without dying down.
class OscillationDetector {
 public:
  explicit OscillationDetector(const Vector& estimate) : previous_(estimate), anchor_(estimate) {}

  /// `elapsed` is the time since the last call, in windows of a few times the age of the news.
  [[nodiscard]] bool observe(const Vector& estimate, double elapsed);

  template <class Archive>
  void fields(Archive& archive) {
    archive(previous_, anchor_, windows_, phase_, window_path_, least_window_path_, span_,
            least_speed_, undamped_spans_);
  }
  [[nodiscard]] bool has_size(std::size_t size) const {
    return previous_.size() == size && anchor_.size() == size;
  }

 private:
  /// A run of windows that is long enough to hold several swings.
  struct Span {
    double windows = 0;
    double path = 0;
    double reach = 0;  ///< The furthest that the estimate has been from the anchor.

    template <class Archive>
    void fields(Archive& archive) {
      archive(windows, path, reach);
    }
  };

  [[nodiscard]] bool close_window();
  [[nodiscard]] bool close_span();

  Vector previous_;
  Vector anchor_;  ///< The estimate when the span began.
  double windows_ = 0;
  double phase_ = -1;  ///< Within the window. The first one is skipped, as news is still spreading.
  double window_path_ = 0;
  double least_window_path_ = kInfinity;
  Span span_;
  double least_speed_ = kInfinity;
  int undamped_spans_ = 0;
};

}  // namespace nashnet::relay

#pragma once

namespace nashnet {

/// Turns SIGINT and SIGTERM into something to poll. It must be made before any thread that does
/// not block them.
class StopSignals {
 public:
  /// The agent of a `nashnet run` leaves Ctrl-C to that, and gets SIGTERM when that dies.
  explicit StopSignals(bool is_child);
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  /// Whether another signal has come.
  bool poll();
  /// The last one that came, or 0.
  [[nodiscard]] int last() const { return last_; }

 private:
  int descriptor_;
  int last_ = 0;
};

}  // namespace nashnet

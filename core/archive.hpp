#pragma once

#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/types.hpp"

// A class lists its state once, in a function template that takes either of these.
namespace nashnet {

class Saver {
 public:
  void number(double value) { saved_.push_back(value); }
  void numbers(VectorView values, std::size_t /*size*/) {
    saved_.insert(saved_.end(), values.begin(), values.end());
  }
  template <typename Whole>
  void whole(Whole value, Whole /*most*/) {
    number(static_cast<double>(static_cast<std::uint64_t>(value)));
  }
  template <typename List>
  void length(const List& list, std::size_t most) {
    whole(list.size(), most);
  }

  Vector finish() { return std::move(saved_); }

 private:
  Vector saved_;
};

/// Throws RunError unless it is asked for just what was saved.
class Loader {
 public:
  explicit Loader(VectorView saved) : rest_(saved) {}

  void number(double& value) { value = take(1).front(); }
  void numbers(Vector& values, std::size_t size) {
    const VectorView taken = take(size);
    values.assign(taken.begin(), taken.end());
  }
  template <typename Whole>
  void whole(Whole& value, Whole most) {
    const double saved = take(1).front();
    require(saved >= 0 && saved <= static_cast<double>(static_cast<std::uint64_t>(most)) &&
            saved == std::floor(saved));
    value = static_cast<Whole>(static_cast<std::uint64_t>(saved));
  }
  template <typename List>
  void length(List& list, std::size_t most) {
    std::size_t size = 0;
    whole(size, most);
    list.resize(size);
  }

  [[nodiscard]] bool is_exhausted() const { return rest_.empty(); }
  void finish() const { require(rest_.empty()); }
  static void require(bool fits) {
    if (!fits) throw RunError("a saved state does not fit this game");
  }

 private:
  VectorView take(std::size_t size) {
    require(size <= rest_.size());
    return std::exchange(rest_, rest_.subspan(size)).first(size);
  }

  VectorView rest_;
};

}  // namespace nashnet

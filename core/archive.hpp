#pragma once

#include <cmath>
#include <type_traits>
#include <utility>

#include "core/error.hpp"
#include "core/types.hpp"

// State is saved as one list of doubles. A class lists its state once, in a function template that
// takes either a Saver or a Loader.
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
  /// Numbers, enumerations, vectors with their lengths, and types that have `fields(archive)`.
  template <typename... Fields>
  void operator()(Fields&... fields) {
    (save(fields), ...);
  }

  [[nodiscard]] static bool is_exhausted() { return false; }
  Vector finish() { return std::move(saved_); }

 private:
  template <typename Field>
  void save(Field& field) {
    if constexpr (requires { field.size(); }) {
      length(field, field.size());
      for (auto& item : field) save(item);
    } else if constexpr (std::is_class_v<Field>) {
      field.fields(*this);
    } else {
      number(static_cast<double>(field));
    }
  }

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
  template <typename... Fields>
  void operator()(Fields&... fields) {
    (load(fields), ...);
  }

  [[nodiscard]] bool is_exhausted() const { return rest_.empty(); }
  void finish() const { require(rest_.empty()); }
  static void require(bool fits) {
    if (!fits) throw RunError("a saved state does not fit this game");
  }

 private:
  template <typename Field>
  void load(Field& field) {
    if constexpr (requires { field.size(); }) {
      length(field, rest_.size());
      for (auto& item : field) load(item);
    } else if constexpr (std::is_class_v<Field>) {
      field.fields(*this);
    } else if constexpr (std::is_floating_point_v<Field>) {
      number(field);
    } else {
      std::uint64_t value = 0;
      whole(value, std::uint64_t{1} << 53U);
      field = static_cast<Field>(value);
    }
  }

  VectorView take(std::size_t size) {
    require(size <= rest_.size());
    return std::exchange(rest_, rest_.subspan(size)).first(size);
  }

  VectorView rest_;
};

template <typename State>
Vector save_fields(State state) {
  Saver saver;
  saver(state);
  return saver.finish();
}

template <typename State>
void load_fields(VectorView saved, State& state) {
  Loader loader(saved);
  loader(state);
  loader.finish();
}

}  // namespace nashnet

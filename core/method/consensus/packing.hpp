#pragma once

#include <cmath>
#include <type_traits>

#include "core/error.hpp"
#include "core/types.hpp"

// A type lists its fields once, in `fields(archive)`, for both Packer and Unpacker.

namespace nashnet {

/// Flattens numbers, enumerations, lists and types with `fields` into one list of doubles.
class Packer {
 public:
  template <class... Fields>
  void operator()(Fields&... fields) {
    (put(fields), ...);
  }
  [[nodiscard]] static bool is_exhausted() { return false; }
  [[nodiscard]] const Vector& packed() const { return packed_; }

 private:
  template <class Item>
  void put(std::vector<Item>& items) {
    packed_.push_back(static_cast<double>(items.size()));
    for (Item& item : items) put(item);
  }
  template <class Field>
  void put(Field& field) {
    if constexpr (std::is_class_v<Field>) {
      field.fields(*this);
    } else {
      packed_.push_back(static_cast<double>(field));
    }
  }

  Vector packed_;
};

/// Reads back what a Packer gave, and throws RunError on anything else.
class Unpacker {
 public:
  explicit Unpacker(VectorView packed) : rest_(packed) {}

  template <class... Fields>
  void operator()(Fields&... fields) {
    (take(fields), ...);
  }
  [[nodiscard]] bool is_exhausted() const { return rest_.empty(); }
  void finish() const { require(rest_.empty()); }
  static void require(bool holds) {
    if (!holds) throw RunError("the saved choice of gains does not fit this run");
  }

 private:
  template <class Item>
  void take(std::vector<Item>& items) {
    std::size_t size = 0;
    take(size);
    require(size <= rest_.size());
    items.resize(size);
    for (Item& item : items) take(item);
  }
  template <class Field>
  void take(Field& field) {
    if constexpr (std::is_class_v<Field>) {
      field.fields(*this);
    } else {
      require(!rest_.empty());
      const double value = rest_.front();
      rest_ = rest_.subspan(1);
      if constexpr (std::is_floating_point_v<Field>) {
        field = value;
      } else {
        require(value >= 0 && value <= 0x1p53 && value == std::floor(value));
        field = static_cast<Field>(static_cast<std::int64_t>(value));
      }
    }
  }

  VectorView rest_;
};

}  // namespace nashnet

#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/game/builder.hpp"

namespace nashnet {

struct Shape {
  std::size_t rows = 1;
  std::size_t columns = 0;  ///< 0 for a number or a vector.

  [[nodiscard]] bool is_matrix() const { return columns > 0; }
  [[nodiscard]] std::size_t size() const { return is_matrix() ? rows * columns : rows; }
  /// As in "a vector of 3 entries".
  [[nodiscard]] std::string describe() const;

  bool operator==(const Shape&) const = default;
};

/// The value of an expression: a number, a vector, or a matrix row by row. Whatever has just one
/// entry is a number, and is held with no allocation.
class Array {
 public:
  Array() = default;
  explicit Array(Affine number) : number_(std::move(number)) {}
  Array(Shape shape, std::vector<Affine> entries);

  [[nodiscard]] bool is_number() const { return entries_.empty(); }
  [[nodiscard]] bool is_constant() const;
  [[nodiscard]] Shape shape() const { return shape_; }

  std::span<Affine> entries() { return is_number() ? std::span(&number_, 1) : entries_; }
  [[nodiscard]] std::span<const Affine> entries() const {
    return is_number() ? std::span(&number_, 1) : entries_;
  }
  /// A number stands for every entry.
  const Affine& operator[](std::size_t k) const { return is_number() ? number_ : entries_[k]; }
  /// An entry of a vector, or a row of a matrix.
  [[nodiscard]] Array row(std::size_t index) const;

 private:
  Shape shape_;
  Affine number_;
  std::vector<Affine> entries_;
};

}  // namespace nashnet

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/numerics/sparse.hpp"

namespace nashnet {

/// No index occurs twice. They need not be in order.
using SparseVector = std::vector<Term>;
using SparseView = std::span<const Term>;

inline void add_scaled(std::span<double> sum, double factor, SparseView row) {
  for (const auto& [index, value] : row) sum[index] += factor * value;
}

/// A sparse matrix that is written row by row, and keeps its storage when it is cleared.
class SparseRows {
 public:
  void clear() {
    entries_.clear();
    starts_.resize(1);
  }
  void append(SparseView row) {
    entries_.insert(entries_.end(), row.begin(), row.end());
    starts_.push_back(entries_.size());
  }

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  SparseView operator[](std::size_t row) const {
    return {entries_.data() + starts_[row], starts_[row + 1] - starts_[row]};
  }

 private:
  SparseVector entries_;
  std::vector<std::size_t> starts_{0};
};

/// Adds sparse vectors up, in time proportional to their entries.
class SparseAccumulator {
 public:
  explicit SparseAccumulator(std::size_t dimension = 0) : places_(dimension) {}

  void clear() { sum_.clear(); }
  void add(double factor, SparseView row) {
    for (const auto& [index, value] : row) {
      std::uint32_t& place = places_[index];
      if (place < sum_.size() && sum_[place].operand == index) {
        sum_[place].coefficient += factor * value;
      } else {
        place = static_cast<std::uint32_t>(sum_.size());
        sum_.push_back({index, factor * value});
      }
    }
  }
  [[nodiscard]] const SparseVector& sum() const { return sum_; }

 private:
  SparseVector sum_;
  std::vector<std::uint32_t> places_;  ///< Of each index in `sum_`, if it is there.
};

/// The symmetric matrix sum(weight * row * row'). Weights may be negative.
struct OuterProducts {
  SparseRows rows;
  Vector weights;

  void clear() {
    rows.clear();
    weights.clear();
  }
  void add(double weight, SparseView row) {
    rows.append(row);
    weights.push_back(weight);
  }
};

}  // namespace nashnet

#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <optional>
#include <string>

#include "core/types.hpp"

namespace nashnet {

/// A text file of one row a line, whose first number is its round. It only ever grows, so it can
/// be followed with `tail -f`, yet its size is bounded: once it has used its row budget, rows must
/// lie a fixed fraction of their round apart, which admits a few thousand more in 2^63 rounds.
class Journal {
 public:
  /// Makes a row, without the line end. It is called only if the row is kept.
  using Row = std::function<std::string()>;

  struct Shape {
    std::string header;     ///< The first line, or empty for none.
    std::size_t cells = 1;  ///< Numbers in a row. Wide rows have a smaller row budget.
  };

  /// With `resume_from`, keeps the whole rows of `file` up to that round. Throws RunError, as do
  /// the other members, when the disk fails.
  Journal(std::filesystem::path file, const Shape& shape, std::optional<Round> resume_from);

  /// Writes and flushes the row, or holds it back in case it is the last.
  void offer(Round round, Row row);
  /// Writes the row that was held back, if any.
  void finish();

  /// The round of the latest row offered, or else kept from before.
  [[nodiscard]] std::optional<Round> latest() const { return latest_; }

 private:
  std::string surviving_rows(bool has_header, Round last_round);
  [[nodiscard]] bool admits(Round round) const;

  std::filesystem::path file_;
  std::ofstream stream_;
  Round budget_;
  Round rows_ = 0;
  Round written_ = 0;
  std::optional<Round> latest_;
  Row held_;
};

}  // namespace nashnet

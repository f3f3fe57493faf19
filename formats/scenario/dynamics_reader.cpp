#include "formats/scenario/dynamics_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/dynamics/tracking_design.hpp"
#include "core/error.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxOrder = 8;
constexpr std::size_t kMaxPlantSize = 50;

Field dynamics_in(const Field& keys) {
  return keys["dynamics"].as(Section::kPlayer, {"order", "A", "B", "C", "period", "disturbance"});
}

bool names_plant(const Field& keys) { return keys["order"] || keys["A"] || keys["B"] || keys["C"]; }

/// Reads one player's plant. What its own `dynamics` leaves out comes from everyone's.
class PlantReader {
 public:
  PlantReader(const Field& own, const Field& common, PlayerIndex player,
              const std::vector<std::string>& names, ValueReader& values)
      : own_(own), common_(common), player_(player), names_(names), values_(values) {}

  Plant read(std::size_t size) {
    const Field keys = model();
    if (keys["order"] && (keys["A"] || keys["B"] || keys["C"])) {
      keys["order"].fail("give an order, or A, B and C, but not both");
    }
    if (!keys["order"] && !(keys["A"] && keys["B"] && keys["C"])) {
      keys.fail("give an order, as in {order: 2}, or all of A, B and C");
    }
    Plant plant = keys["order"] ? read_chain(keys["order"]) : read_matrices(keys);
    if (plant.outputs != 1 && plant.outputs != size) {
      fail(keys["C"], fmt::format("has size {}, so C needs {} rows, or one row for a copy of the "
                                  "plant in each coordinate, but it has {}",
                                  size, size, plant.outputs));
    }
    if (const Field period = field("period")) {
      plant.period = number(period);
      if (!(plant.period >= 1e-6 && plant.period <= 1e6)) {
        fail(period, "needs a period from 1e-6 to 1e6 seconds");
      }
    }
    plant.disturbance = read_disturbance(plant.inputs, size / plant.outputs);
    return plant;
  }

  void require_steerable(const Plant& plant) const {
    try {
      design_tracking(plant);
    } catch (const InputError& error) {
      fail(model(), fmt::format("has a plant that {}", error.what()));
    }
  }

 private:
  [[nodiscard]] Field model() const { return names_plant(own_) || !common_ ? own_ : common_; }
  [[nodiscard]] Field field(std::string_view key) const {
    return own_[key] ? own_[key] : common_[key];
  }
  [[noreturn]] void fail(const Field& place, std::string_view problem) const {
    place.fail(fmt::format("player {} {}", names_[player_], problem));
  }

  double number(const Field& place) {
    Value value = values_.for_player(place, player_);
    if (value.entries.size() == names_.size()) value = Value(value.entries[player_]);
    if (value.is_list()) fail(place, "needs one number here");
    return value.number;
  }

  /// A number or a list of numbers.
  [[nodiscard]] Vector numbers(const Field& place, const Value& value) const {
    Vector list;
    for (const Value& entry : value.is_list() ? value.entries : std::vector{value}) {
      if (entry.is_list() || !std::isfinite(entry.number)) {
        fail(place, "needs finite numbers here, and no deeper lists");
      }
      list.push_back(entry.number);
    }
    return list;
  }

  /// Row by row. A plain list is taken for a row or a column, whichever fits.
  Vector matrix(const Field& place, std::size_t& rows, std::size_t& columns) {
    const Value value = values_.for_player(place, player_);
    const bool is_flat = std::ranges::none_of(value.entries, &Value::is_list);
    const bool is_row = !value.is_list() || (is_flat && columns == value.entries.size());
    Vector entries;
    std::size_t found_rows = 0;
    for (const Value& row : is_row ? std::vector{value} : value.entries) {
      const Vector more = numbers(place, row);
      if (more.size() * found_rows != entries.size()) fail(place, "has rows of different lengths");
      entries.insert(entries.end(), more.begin(), more.end());
      ++found_rows;
    }
    const std::size_t found_columns = entries.size() / found_rows;
    if (std::max(found_rows, found_columns) > kMaxPlantSize) {
      fail(place, fmt::format("has more than the limit of {} rows or columns", kMaxPlantSize));
    }
    if ((rows != 0 && rows != found_rows) || (columns != 0 && columns != found_columns)) {
      fail(place, fmt::format("has {} states, so this needs as many {}, but it is {} by {}",
                              std::max(rows, columns), rows != 0 ? "rows" : "columns", found_rows,
                              found_columns));
    }
    rows = found_rows;
    columns = found_columns;
    return entries;
  }

  Plant read_chain(const Field& place) {
    const double order = number(place);
    if (!(order >= 1 && order <= kMaxOrder) || order != std::floor(order)) {
      fail(place, fmt::format("needs a whole number of integrators, from 1 to {}", kMaxOrder));
    }
    const auto states = static_cast<std::size_t>(order);
    Plant plant{states, 1, 1, Vector(states * states), Vector(states), Vector(states)};
    for (std::size_t k = 1; k < states; ++k) plant.a[(k - 1) * states + k] = 1;
    plant.b.back() = plant.c.front() = 1;
    return plant;
  }

  Plant read_matrices(const Field& keys) {
    Plant plant;
    std::size_t columns = 0;
    plant.a = matrix(keys["A"], plant.states, columns);
    if (columns != plant.states) {
      fail(keys["A"], fmt::format("needs a square A, like [[0, 1], [2, 0]], but it is {} by {}",
                                  plant.states, columns));
    }
    plant.b = matrix(keys["B"], plant.states, plant.inputs);
    plant.c = matrix(keys["C"], plant.outputs, plant.states);
    return plant;
  }

  Vector read_disturbance(std::size_t inputs, std::size_t copies) {
    const std::size_t size = inputs * copies;
    const Field place = field("disturbance");
    if (!place) return Vector(size);
    Value value = values_.for_player(place, player_);
    const bool is_by_player = value.entries.size() == names_.size() &&
                              (names_.size() != size || value.entries[0].is_list());
    if (is_by_player) value = Value(value.entries[player_]);
    Vector disturbance = numbers(place, value);
    if (disturbance.size() == 1) disturbance.resize(size, disturbance.front());
    if (disturbance.size() != size) {
      fail(place, fmt::format("has {0} inputs, so give it one number or a list of {0}", size));
    }
    return disturbance;
  }

  Field own_;
  Field common_;
  PlayerIndex player_;
  const std::vector<std::string>& names_;
  ValueReader& values_;
};

}  // namespace

std::vector<std::optional<Plant>> read_plants(const Field& game,
                                              const std::vector<std::optional<Field>>& players,
                                              const std::vector<std::string>& names,
                                              const Layout& layout, ValueReader& values) {
  const Field common = dynamics_in(game);
  std::vector<std::optional<Plant>> plants;
  Plant last_checked;
  for (PlayerIndex player = 0; player < names.size(); ++player) {
    const Field own = players[player] ? dynamics_in(*players[player]) : common;
    if (!own && !common) continue;
    PlantReader reader(own, common, player, names, values);
    plants.resize(names.size());
    Plant plant = plants[player].emplace(reader.read(layout.block(player).size));
    plant.disturbance.clear();
    if (plant != last_checked) reader.require_steerable(plant);
    last_checked = std::move(plant);
  }
  return plants;
}

}  // namespace nashnet

#include "core/dynamics/tracking_design.hpp"

#include <fmt/core.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <optional>
#include <unsupported/Eigen/MatrixFunctions>

#include "core/error.hpp"

namespace nashnet {
namespace {

using Matrix = Eigen::MatrixXd;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Eigen::Index;

constexpr int kDoublings = 60;
/// A mode that decays more slowly than this in a round is taken not to decay.
constexpr double kLeastDecay = 1e-8;

struct System {
  Matrix a;
  Matrix b;
  Matrix c;
};

Matrix matrix_of(const Vector& entries, std::size_t rows, std::size_t columns) {
  return Eigen::Map<const RowMajor>(entries.data(), static_cast<Index>(rows),
                                    static_cast<Index>(columns));
}

Vector entries_of(const RowMajor& matrix) { return {matrix.data(), matrix.data() + matrix.size()}; }

Matrix identity(Index size) { return Matrix::Identity(size, size); }

// Eigen's blocked product sums in an order that depends on the processor's caches.
Matrix times(const Matrix& left, const Matrix& right) { return left.lazyProduct(right); }

Matrix solve(const Matrix& matrix, const Matrix& right) {
  return matrix.partialPivLu().solve(right);
}

/// With a zero-order hold.
System sample(const System& plant, double period) {
  const Index states = plant.b.rows();
  const Index inputs = plant.b.cols();
  Matrix joint = Matrix::Zero(states + inputs, states + inputs);
  joint.topLeftCorner(states, states) = period * plant.a;
  joint.topRightCorner(states, inputs) = period * plant.b;
  const Matrix held = joint.exp();
  return {held.topLeftCorner(states, states), held.topRightCorner(states, inputs), plant.c};
}

/// How far each input moves the outputs at about `rate` radians a second. That is the size of the
/// transfer function at a point which is off both axes, where poles and zeros tend to lie.
Eigen::VectorXd input_gains(const System& plant, double rate) {
  const Index states = plant.a.rows();
  const Matrix real = rate * std::cos(1.0) * identity(states) - plant.a;
  const Matrix imaginary = rate * std::sin(1.0) * identity(states);
  Matrix resolvent(2 * states, 2 * states);
  resolvent << real, -imaginary, imaginary, real;
  Matrix right = Matrix::Zero(2 * states, plant.b.cols());
  right.topRows(states) = plant.b;
  const Matrix response = solve(resolvent, right);

  Eigen::VectorXd gains(plant.b.cols());
  for (Index input = 0; input < gains.size(); ++input) {
    const double gain = std::hypot(times(plant.c, response.col(input).head(states)).norm(),
                                   times(plant.c, response.col(input).tail(states)).norm());
    gains[input] = std::isnormal(gain) ? gain : 1;
  }
  return gains;
}

/// The state in which the plant rests with each unit output. Nothing if an output cannot be held.
std::optional<Matrix> rest_states(const System& plant) {
  const Index states = plant.a.rows();
  const Index outputs = plant.c.rows();
  Matrix system = Matrix::Zero(states + outputs, states + plant.b.cols());
  system.topRows(states) << plant.a, plant.b;
  system.bottomLeftCorner(outputs, states) = plant.c;
  Matrix right = Matrix::Zero(states + outputs, outputs);
  right.bottomRows(outputs) = identity(outputs);
  for (Index row = 0; row < system.rows(); ++row) {
    const double size = system.row(row).cwiseAbs().maxCoeff();
    if (size == 0) continue;
    system.row(row) /= size;
    right.row(row) /= size;
  }
  const Eigen::FullPivLU<Matrix> factors(system);
  if (factors.rank() < system.rows()) return std::nullopt;
  return Matrix(factors.solve(right)).topRows(states);
}

/// The feedback that minimises the sum of z' weight z + u' u, by the structure-preserving doubling
/// algorithm for the discrete Riccati equation.
Matrix lqr_gain(const System& system, const Matrix& weight) {
  Matrix a = system.a;
  Matrix g = times(system.b, system.b.transpose());
  Matrix cost = weight;
  for (int doubling = 0; doubling < kDoublings; ++doubling) {
    const Matrix coupling = identity(a.rows()) + times(g, cost);
    const Matrix damped = solve(coupling, a);
    const Matrix added = times(a.transpose(), times(cost, damped));
    g += times(times(a, solve(coupling, g)), a.transpose());
    a = times(a, damped);
    cost += added;
    if (!(added.norm() > kEpsilon * cost.norm())) break;
  }
  const Matrix weighted = times(system.b.transpose(), cost);
  return solve(identity(system.b.cols()) + times(weighted, system.b), times(weighted, system.a));
}

/// By Gelfand's formula, which spares the build an eigenvalue solver. NaN for a matrix with one.
double spectral_radius(Matrix matrix) {
  double logarithm = 0;
  for (int squarings = 0; squarings < 40; ++squarings) {
    const double size = matrix.norm();
    if (size == 0) return 0;
    logarithm += std::ldexp(std::log(size), -squarings);
    matrix /= size;
    matrix = times(matrix, matrix);
  }
  return std::exp(logarithm);
}

/// Appends the state q <- q + rate * y.
System with_integrators(const System& sampled, double rate) {
  const Index states = sampled.a.rows();
  const Index size = states + sampled.c.rows();
  System joint{identity(size), Matrix::Zero(size, sampled.b.cols()), identity(size)};
  joint.a.topLeftCorner(states, states) = sampled.a;
  joint.a.bottomLeftCorner(sampled.c.rows(), states) = rate * sampled.c;
  joint.b.topRows(states) = sampled.b;
  return joint;
}

}  // namespace

ClosedLoop design_tracking(const Plant& plant) {
  if (plant.inputs < plant.outputs) {
    throw InputError(fmt::format("cannot be steered: {} outputs need as many inputs, but B has {}",
                                 plant.outputs, plant.inputs));
  }
  // Outputs are to settle within seconds, or within a few rounds if those are longer. Inputs are
  // measured by what they do to the outputs at that pace, so that their units do not matter.
  const double rate = std::min(1.0, 0.5 / plant.period);
  System continuous{matrix_of(plant.a, plant.states, plant.states),
                    matrix_of(plant.b, plant.states, plant.inputs),
                    matrix_of(plant.c, plant.outputs, plant.states)};
  const Eigen::VectorXd gains = input_gains(continuous, rate);
  continuous.b.array().rowwise() /= gains.transpose().array();

  const std::optional<Matrix> rest = rest_states(continuous);
  if (!rest) {
    throw InputError(
        "cannot be steered: no constant input holds its output at every value, or a mode at s = 0 "
        "is not controllable; [A B; C 0] must have full row rank");
  }
  const System joint = with_integrators(sample(continuous, plant.period), rate * plant.period);
  const Index states = continuous.a.rows();
  // Other states than the outputs are weighted only if an unstable mode would go unseen.
  for (const double state_weight : {0.0, 1e-2 * continuous.c.squaredNorm()}) {
    Matrix weight = identity(joint.a.rows());
    weight.topLeftCorner(states, states) =
        times(continuous.c.transpose(), continuous.c) + state_weight * identity(states);
    const Matrix transition = joint.a - times(joint.b, lqr_gain(joint, weight));
    const double radius = spectral_radius(transition);
    if (!(radius < 1 - kLeastDecay)) continue;

    Matrix joint_rest = Matrix::Zero(joint.a.rows(), rest->cols());
    joint_rest.topRows(states) = *rest;
    const Matrix input = joint.b.array().rowwise() * gains.transpose().array();
    return {entries_of(transition), entries_of(joint_rest), entries_of(input), radius};
  }
  throw InputError(fmt::format(
      "cannot be steered: (A, B) is not stabilisable when sampled every {} s; let an input reach "
      "every mode that does not decay, or shorten the period",
      plant.period));
}

}  // namespace nashnet

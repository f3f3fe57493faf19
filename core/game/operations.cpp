#include "core/game/operations.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace nashnet {
namespace {

double power(double base, double exponent) {
  if (exponent == 2) return base * base;
  if (exponent == 1) return base;
  if (exponent == -1) return 1 / base;
  if (exponent == -2) return 1 / (base * base);
  if (exponent == 0.5) return std::sqrt(base);
  return std::pow(base, exponent);
}

double log_slope(double a) { return a < 0 ? kNotANumber : 1 / std::abs(a); }
double softplus(double a) { return std::max(a, 0.0) + std::log1p(std::exp(-std::abs(a))); }
double sigmoid(double a) { return 1 / (1 + std::exp(-a)); }

double log_cosh(double a) {
  // The first form keeps its digits near 0, the second cannot overflow.
  if (std::abs(a) < 1) return std::log1p(2 * power(std::sinh(a / 2), 2));
  return std::abs(a) + softplus(-2 * std::abs(a)) - std::numbers::ln2;
}

}  // namespace

double unary_value(Op op, double a, double constant) {
  switch (op) {
    case Op::kPower:
      return power(a, constant);
    case Op::kExp:
      return std::exp(a);
    case Op::kLog:
      return std::log(a);
    case Op::kLogSlope:
      return log_slope(a);
    case Op::kSin:
      return std::sin(a);
    case Op::kCos:
      return std::cos(a);
    case Op::kAsin:
      return std::asin(a);
    case Op::kAtan:
      return std::atan(a);
    case Op::kSinh:
      return std::sinh(a);
    case Op::kCosh:
      return std::cosh(a);
    case Op::kTanh:
      return std::tanh(a);
    case Op::kAsinh:
      return std::asinh(a);
    case Op::kErf:
      return std::erf(a);
    case Op::kLogCosh:
      return log_cosh(a);
    case Op::kSoftplus:
      return softplus(a);
    case Op::kSigmoid:
      return sigmoid(a);
    case Op::kSum:
    case Op::kMultiply:
    case Op::kVanishing:
    case Op::kMaximum:
    case Op::kNorm:
    case Op::kList:
      break;
  }
  throw std::logic_error("not an operation on one operand");
}

double unary_slope(Op op, double a, double constant) {
  switch (op) {
    case Op::kPower:
      return constant * power(a, constant - 1);
    case Op::kExp:
      return std::exp(a);
    case Op::kLog:
      return log_slope(a);
    case Op::kLogSlope:
      return -power(log_slope(a), 2);
    case Op::kSin:
      return std::cos(a);
    case Op::kCos:
      return -std::sin(a);
    case Op::kAsin:
      return 1 / std::sqrt(1 - a * a);
    case Op::kAtan:
      return 1 / (1 + a * a);
    case Op::kSinh:
      return std::cosh(a);
    case Op::kCosh:
      return std::sinh(a);
    case Op::kTanh:
      return power(std::cosh(a), -2);
    case Op::kAsinh:
      return 1 / std::hypot(1.0, a);
    case Op::kErf:
      return 2 * std::numbers::inv_sqrtpi * std::exp(-a * a);
    case Op::kLogCosh:
      return std::tanh(a);
    case Op::kSoftplus:
      return sigmoid(a);
    case Op::kSigmoid:
      return sigmoid(a) * sigmoid(-a);
    case Op::kSum:
    case Op::kMultiply:
    case Op::kVanishing:
    case Op::kMaximum:
    case Op::kNorm:
    case Op::kList:
      break;
  }
  throw std::logic_error("not an operation on one operand");
}

double unary_curvature(Op op, double a, double constant) {
  const double slope = unary_slope(op, a, constant);
  switch (op) {
    case Op::kPower:
      return constant == 2 ? 2 : constant * (constant - 1) * power(a, constant - 2);
    case Op::kExp:
      return slope;
    case Op::kLog:
      return -slope * slope;
    case Op::kLogSlope:
      return -2 * slope * log_slope(a);
    case Op::kSin:
    case Op::kCos:
      return -unary_value(op, a, 0);
    case Op::kAsin:
      return a * slope * slope * slope;
    case Op::kAtan:
      return -2 * a * slope * slope;
    case Op::kSinh:
    case Op::kCosh:
      return unary_value(op, a, 0);
    case Op::kTanh:
      return -2 * std::tanh(a) * slope;
    case Op::kAsinh:
      return -a * slope * slope * slope;
    case Op::kErf:
      return -2 * a * slope;
    case Op::kLogCosh:
      return unary_slope(Op::kTanh, a, 0);
    case Op::kSoftplus:
      return unary_slope(Op::kSigmoid, a, 0);
    case Op::kSigmoid:
      return -slope * std::tanh(a / 2);
    default:
      throw std::logic_error("not an operation on one operand");
  }
}

std::vector<Operand> operands_of(const Program& program, const Instruction& instruction) {
  std::vector<Operand> operands;
  for_each_operand(program, instruction, [&](Operand operand) { operands.push_back(operand); });
  return operands;
}

std::vector<bool> needed_for(const Program& program, std::span<const Operand> results) {
  std::vector<bool> needed(program.code.size());
  const auto need = [&](Operand operand) {
    if (!is_decision(operand)) needed[operand] = true;
  };
  std::ranges::for_each(results, need);
  for (std::size_t k = program.code.size(); k-- > 0;) {
    if (needed[k]) for_each_operand(program, program.code[k], need);
  }
  return needed;
}

}  // namespace nashnet

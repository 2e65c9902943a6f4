#include "spikeloop/core/portable_math.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace spikeloop::portable {
namespace {

// ln 2 in two parts. The first has few bits, so that its multiples are exact.
constexpr double kLn2High = 0x1.62e42fee00000p-1;
constexpr double kLn2Low = 0x1.a39ef35793c76p-33;

}  // namespace

double Exp(double x) {
  x = std::clamp(x, -800.0, 800.0);
  const double twos = std::floor(x * std::numbers::log2e + 0.5);
  const double rest = (x - twos * kLn2High) - twos * kLn2Low;
  double series = 1;
  for (int n = 14; n > 0; --n) series = 1 + series * rest * (1.0 / n);
  return std::ldexp(series, static_cast<int>(twos));
}

double Expm1(double x) {
  if (std::abs(x) > 0.01) return Exp(x) - 1;
  double series = 1;
  for (int n = 7; n > 1; --n) series = 1 + series * x * (1.0 / n);
  return x * series;
}

double Log(double x) {
  int twos = 0;
  double mantissa = std::frexp(x, &twos);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --twos;
  }
  // ln m = 2·artanh(s), with s = (m − 1)/(m + 1).
  const double s = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int n = 21; n > 0; n -= 2) series = series * (s * s) + 1.0 / n;
  return twos * kLn2High + (2 * s * series + twos * kLn2Low);
}

}  // namespace spikeloop::portable

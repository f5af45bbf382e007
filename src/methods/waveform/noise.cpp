#include "methods/waveform/noise.hpp"

#include <cmath>
#include <numbers>

namespace kamscan::waveform {

double lisa_noise(double f) {
  using std::numbers::pi;
  constexpr double arm = 2.5e9;
  const double phase = f * 2 * pi * arm / 299792458;
  const double optical = std::pow(1.5e-11, 2) * (1 + std::pow(2e-3 / f, 4));
  const double acceleration = std::pow(3e-15, 2) * (1 + std::pow(4e-4 / f, 2)) * (1 + std::pow(f / 8e-3, 4));
  return 10 / (3 * arm * arm) *
         (optical + 2 * (1 + std::pow(std::cos(phase), 2)) * acceleration / std::pow(2 * pi * f, 4)) *
         (1 + 0.6 * phase * phase);
}

double galactic_noise(double f) {
  const double cut_off = 1 + std::tanh(1680 * (1.13e-3 - f));
  // Far above the cut-off the exponential overflows.
  if (cut_off == 0) return 0;
  return 9e-45 * std::pow(f, -7.0 / 3) * std::exp(-std::pow(f, 0.138) - 221 * f * std::sin(521 * f)) *
         cut_off;
}

}  // namespace kamscan::waveform

#include "methods/waveform/dephasing.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

namespace kamscan::waveform {
namespace {

using std::numbers::pi;
using Amplitudes = std::vector<std::complex<double>>;

/// A window of so many cycles parts the radial harmonics of all but very eccentric orbits, and a chirp
/// changes little within it.
constexpr double window_cycles = 32;

/// In radians a sample, weighted with the power. A difference of samples multiplies a line by 2 sin(omega/2).
double mean_frequency(const Signal& signal, std::size_t first, std::size_t end) {
  double power = 0;
  double of_differences = 0;
  for (const std::vector<double>& h : signal) {
    for (std::size_t i = first + 1; i < end; ++i) {
      power += h[i] * h[i];
      of_differences += (h[i] - h[i - 1]) * (h[i] - h[i - 1]);
    }
  }
  return power > 0 ? 2 * std::asin(std::min(std::sqrt(of_differences / power) / 2, 1.0)) : pi;
}

std::size_t window_for(double omega, std::size_t length) {
  return static_cast<std::size_t>(
      std::min(window_cycles * 2 * pi / std::abs(omega), static_cast<double>(length)));
}

/// The strongest frequency where the signal sets in. One `near` a positive value wins, unless it is faint.
double first_frequency(const Signal& signal, double near) {
  const std::size_t length = signal.front().size();
  const auto size_at = [&](std::size_t i) {
    return std::abs(signal.front()[i]) + std::abs(signal.back()[i]);
  };
  double largest = 0;
  for (std::size_t i = 0; i < length; ++i) largest = std::max(largest, size_at(i));
  std::size_t first = 0;
  while (size_at(first) < 1e-3 * largest) ++first;
  const std::size_t early = first + window_for(mean_frequency(signal, 0, length), length - first);
  const std::size_t window = window_for(mean_frequency(signal, first, early), length - first);

  const std::size_t size = std::bit_ceil(4 * window);
  std::vector<double> power(size / 2);
  for (const std::vector<double>& h : signal) {
    std::vector<double> samples(size);
    for (std::size_t i = 0; i < window; ++i)
      samples[i] = h[first + i] *
                   std::pow(std::sin(pi * (static_cast<double>(i) + 0.5) / static_cast<double>(window)), 2);
    Amplitudes spectrum;
    Eigen::FFT<double>().fwd(spectrum, samples);
    for (std::size_t bin = 0; bin < power.size(); ++bin) power[bin] += std::norm(spectrum[bin]);
  }
  const auto omega_of = [&](std::size_t bin) {
    return 2 * pi * static_cast<double>(bin) / static_cast<double>(size);
  };
  const auto merit = [&](std::size_t bin) {
    return power[bin] * (std::abs(omega_of(bin) - near) < 0.05 * near ? 30 : 1);
  };
  std::size_t best = 1;
  for (std::size_t bin = 2; bin < power.size(); ++bin) best = merit(bin) > merit(best) ? bin : best;
  return omega_of(best);
}

/// One harmonic of a signal, followed in time.
class Harmonic {
 public:
  Harmonic(const Signal& signal, std::size_t length, double omega)
      : signal_(signal), length_(length), omega_(omega) {}

  /// In radians a sample.
  [[nodiscard]] double omega() const { return omega_; }
  [[nodiscard]] std::size_t window() const { return window_for(omega_, length_); }

  /// Its complex amplitude in each polarisation at a sample, which is less than a window past the one before.
  Amplitudes at(std::size_t sample) {
    measure(sample);
    return measure(sample);
  }

 private:
  /// The sums with Hann's window and with its derivative tell how far off the frequency is (Auger & Flandrin
  /// 1995).
  Amplitudes measure(std::size_t sample) {
    const std::size_t count = window();
    const std::size_t first = std::min(sample - std::min(sample, count / 2), length_ - count);
    const double pitch = 2 * pi / static_cast<double>(count);
    const std::complex<double> wave_step = std::polar(1.0, -omega_);
    const std::complex<double> window_step = std::polar(1.0, pitch);
    Amplitudes amplitudes;
    double power = 0;
    double offset = 0;
    for (const std::vector<double>& h : signal_) {
      std::complex<double> wave =
          std::polar(1.0, omega_ * (static_cast<double>(sample) - static_cast<double>(first)));
      std::complex<double> place = std::polar(1.0, pitch / 2);
      std::complex<double> sum;
      std::complex<double> by_slope;
      for (std::size_t i = first; i < first + count; ++i, wave *= wave_step, place *= window_step) {
        sum += h[i] * (1 - place.real()) * wave;
        by_slope += h[i] * place.imag() * wave;
      }
      amplitudes.push_back(sum);
      power += std::norm(sum);
      offset -= (by_slope * std::conj(sum)).imag();
    }
    if (power > 0)
      omega_ = std::clamp(omega_ + pitch * std::clamp(offset / power, -1.0, 1.0), omega_ / 2, pi);
    return amplitudes;
  }

  const Signal& signal_;
  std::size_t length_;
  double omega_;
};

}  // namespace

std::vector<Dephasing> dephasing_of(const Signal& a, const Signal& b, double spacing, std::size_t points) {
  const std::size_t length = std::min(a.front().size(), b.front().size());
  Harmonic of_a(a, length, first_frequency(a, 0));
  Harmonic of_b(b, length, first_frequency(b, of_a.omega()));
  std::vector<Dephasing> result;
  double phase = 0;
  std::size_t sample = 0;
  for (std::size_t point = 0; point < points; ++point) {
    const std::size_t goal = point * (length - 1) / (points - 1);
    do {
      const std::size_t stride = std::min(goal - sample, std::min(of_a.window(), of_b.window()) / 4 + 1);
      phase += static_cast<double>(stride) * (of_a.omega() - of_b.omega());
      sample += stride;
      const Amplitudes first = of_a.at(sample);
      const Amplitudes second = of_b.at(sample);
      std::complex<double> product;
      for (std::size_t k = 0; k < first.size(); ++k) product += first[k] * std::conj(second[k]);
      phase += std::remainder(std::arg(product) - phase, 2 * pi);
    } while (sample < goal);
    result.push_back({static_cast<double>(goal) * spacing, phase, of_a.omega() / (2 * pi * spacing),
                      of_b.omega() / (2 * pi * spacing)});
  }
  return result;
}

}  // namespace kamscan::waveform

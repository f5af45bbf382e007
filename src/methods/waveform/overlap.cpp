#include "methods/waveform/overlap.hpp"

#include <boost/math/tools/minima.hpp>
#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

namespace kamscan::waveform {
namespace {

using Complex = std::complex<double>;
using Series = std::vector<Complex>;
constexpr double full_turn = 2 * std::numbers::pi;

/// Transforms of a length that leaves room for every shift of one signal against the other.
class Fourier {
 public:
  explicit Fourier(std::size_t least_size) : size_(std::bit_ceil(std::max<std::size_t>(least_size, 8))) {
    if (size_ / 4 * 3 >= least_size && size_ >= 16) size_ = size_ / 4 * 3;
    fft_.SetFlag(Eigen::FFT<double>::HalfSpectrum);
    fft_.SetFlag(Eigen::FFT<double>::Unscaled);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The frequencies 0 and Nyquist's have no negative twin, and so count half.
  [[nodiscard]] double share(std::size_t bin) const { return bin == 0 || 2 * bin == size_ ? 0.5 : 1; }

  /// From the frequency 0 to Nyquist's.
  Series spectrum(std::vector<double> samples, double taper) {
    const double ramp = taper * static_cast<double>(samples.size()) / 2;
    for (std::size_t i = 0; static_cast<double>(i) + 0.5 < ramp; ++i) {
      const double window = std::pow(std::sin(full_turn / 4 * (static_cast<double>(i) + 0.5) / ramp), 2);
      samples[i] *= window;
      samples[samples.size() - 1 - i] *= window;
    }
    samples.resize(size_);
    Series result;
    fft_.fwd(result, samples);
    return result;
  }

  /// The sum of these positive frequencies alone, at each sample.
  Series analytic(Series spectrum) {
    spectrum.resize(size_);
    Series result;
    fft_.inv(result, spectrum);
    return result;
  }

 private:
  std::size_t size_;
  Eigen::FFT<double> fft_;
};

/// The same sum at any place, counted in samples.
Complex analytic_at(const Series& spectrum, double place) {
  const double angle = full_turn * place / static_cast<double>(2 * (spectrum.size() - 1));
  const Complex step = std::polar(1.0, angle);
  Complex sum;
  Complex phase;
  for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
    phase = bin % 256 == 0 ? std::polar(1.0, angle * static_cast<double>(bin)) : phase * step;
    sum += spectrum[bin] * phase;
  }
  return sum;
}

/// The shift, in samples, at which the correlation with this spectrum is greatest.
double best_shift(const Series& spectrum, std::size_t length_a, Fourier& fourier) {
  const Series correlation = fourier.analytic(spectrum);
  const auto peak = static_cast<std::size_t>(
      std::ranges::max_element(correlation, {}, [](Complex z) { return std::norm(z); }) - correlation.begin());
  const double nearest = static_cast<double>(peak) - (peak < length_a ? 0 : static_cast<double>(fourier.size()));
  const auto [offset, lowest] = boost::math::tools::brent_find_minima(
      [&](double by) { return -std::abs(analytic_at(spectrum, nearest + by)); }, -1.0, 1.0, 20);
  return -lowest > std::abs(correlation[peak]) * (1 + 1e-13) ? nearest + offset : nearest;
}

/// Running sums over the samples of a b*, |a|^2 and |b|^2, for the analytic signals.
struct Products {
  Series mixed;
  std::vector<double> of_a;
  std::vector<double> of_b;

  explicit Products(std::size_t length) : mixed(length + 1), of_a(length + 1), of_b(length + 1) {}

  void add(const Series& a, const Series& b) {
    Complex sum;
    double sum_a = 0;
    double sum_b = 0;
    for (std::size_t i = 0; i + 1 < mixed.size(); ++i) {
      mixed[i + 1] += sum += a[i] * std::conj(b[i]);
      of_a[i + 1] += sum_a += std::norm(a[i]);
      of_b[i + 1] += sum_b += std::norm(b[i]);
    }
  }
};

/// A mean over four periods leaves each harmonic's product with itself, and the strongest of those sets the phase.
void follow_phase(const Products& sums, double period, double spacing, std::size_t points, Comparison& result) {
  const std::size_t length = sums.mixed.size() - 1;
  const auto half = static_cast<std::size_t>(std::min(2 * period, static_cast<double>(length))) + 1;
  double phase = 0;
  std::size_t at = 0;
  for (std::size_t point = 0; point < points; ++point) {
    const std::size_t goal = point * (length - 1) / (points - 1);
    double coherence = 0;
    do {
      at = std::min(goal, at + (half + 3) / 4);
      const std::size_t first = at - std::min(at, half);
      const std::size_t end = std::min(at + half + 1, length);
      const Complex mixed = sums.mixed[end] - sums.mixed[first];
      phase += std::remainder(std::arg(mixed) - phase, full_turn);
      coherence = std::abs(mixed) / std::sqrt((sums.of_a[end] - sums.of_a[first]) * (sums.of_b[end] - sums.of_b[first]));
    } while (at < goal);
    result.times.push_back(static_cast<double>(goal) * spacing);
    result.dephasing.push_back(phase);
    result.coherence.push_back(coherence);
  }
}

}  // namespace

Comparison compare(const Signal& a, const Signal& b, double spacing, const Detector& detector, std::size_t points) {
  const std::size_t length_a = a.front().size();
  const std::size_t length_b = b.front().size();
  Fourier fourier(length_a + length_b);
  const auto size = static_cast<double>(fourier.size());
  std::vector<double> weights(fourier.size() / 2 + 1);
  for (std::size_t bin = 0; bin < weights.size(); ++bin) {
    const double frequency = std::max(static_cast<double>(bin), 1e-3) / (size * spacing);
    weights[bin] = 4 * fourier.share(bin) * spacing / size / detector.noise(frequency);
  }

  Comparison result;
  Series correlation(weights.size());
  Products products(std::min(length_a, length_b));
  double power = 0;
  double power_times_bin = 0;
  for (std::size_t polarisation = 0; polarisation < a.size(); ++polarisation) {
    Series of_a = fourier.spectrum(a[polarisation], detector.taper);
    Series of_b = fourier.spectrum(b[polarisation], detector.taper);
    for (std::size_t bin = 0; bin < weights.size(); ++bin) {
      result.snr_a += weights[bin] * std::norm(of_a[bin]);
      result.snr_b += weights[bin] * std::norm(of_b[bin]);
      correlation[bin] += weights[bin] * of_a[bin] * std::conj(of_b[bin]);
      power += std::norm(of_a[bin]);
      power_times_bin += std::norm(of_a[bin]) * static_cast<double>(bin);
    }
    products.add(fourier.analytic(std::move(of_a)), fourier.analytic(std::move(of_b)));
  }
  result.snr_a = std::sqrt(result.snr_a);
  result.snr_b = std::sqrt(result.snr_b);

  const double shift = best_shift(correlation, length_a, fourier);
  const Complex best = analytic_at(correlation, shift) / (result.snr_a * result.snr_b);
  result.overlap = std::min(std::abs(best), 1.0);
  result.time_shift = shift * spacing;
  result.phase_shift = std::arg(best);
  result.unshifted_overlap = analytic_at(correlation, 0).real() / (result.snr_a * result.snr_b);
  follow_phase(products, size * power / power_times_bin, spacing, points, result);
  return result;
}

}  // namespace kamscan::waveform

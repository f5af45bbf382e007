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
      std::ranges::max_element(correlation, {}, [](Complex z) { return std::norm(z); }) -
      correlation.begin());
  const double nearest =
      static_cast<double>(peak) - (peak < length_a ? 0 : static_cast<double>(fourier.size()));
  const auto [offset, lowest] = boost::math::tools::brent_find_minima(
      [&](double by) { return -std::abs(analytic_at(spectrum, nearest + by)); }, -1.0, 1.0, 20);
  return -lowest > std::abs(correlation[peak]) * (1 + 1e-13) ? nearest + offset : nearest;
}

}  // namespace

Comparison compare(const Signal& a, const Signal& b, double spacing, const Detector& detector,
                   std::size_t points) {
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
  for (std::size_t polarisation = 0; polarisation < a.size(); ++polarisation) {
    const Series of_a = fourier.spectrum(a[polarisation], detector.taper);
    const Series of_b = fourier.spectrum(b[polarisation], detector.taper);
    for (std::size_t bin = 0; bin < weights.size(); ++bin) {
      result.snr_a += weights[bin] * std::norm(of_a[bin]);
      result.snr_b += weights[bin] * std::norm(of_b[bin]);
      correlation[bin] += weights[bin] * of_a[bin] * std::conj(of_b[bin]);
    }
  }
  result.snr_a = std::sqrt(result.snr_a);
  result.snr_b = std::sqrt(result.snr_b);

  const double shift = best_shift(correlation, length_a, fourier);
  const Complex best = analytic_at(correlation, shift) / (result.snr_a * result.snr_b);
  result.overlap = std::min(std::abs(best), 1.0);
  result.time_shift = shift * spacing;
  result.phase_shift = std::arg(best);
  result.unshifted_overlap = analytic_at(correlation, 0).real() / (result.snr_a * result.snr_b);
  result.dephasing = dephasing_of(a, b, spacing, points);
  return result;
}

}  // namespace kamscan::waveform

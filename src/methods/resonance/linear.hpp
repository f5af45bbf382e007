#pragma once

#include <array>
#include <complex>
#include <span>

#include "methods/resonance/plane.hpp"

// The only door to Eigen, which is slow to compile.
namespace kamscan::resonance {

/// The matrix takes the unit vector `from` to `gain` times the unit vector `to`.
struct SingularPair {
  double gain = 0;
  Vec from;
  Vec to;
};

/// The larger gain comes first.
std::array<SingularPair, 2> singular_pairs(const Matrix& matrix);

/// The vector (x, y) has unit length, and x is real and not negative.
struct Eigenpair {
  std::complex<double> value;
  double x = 0;
  std::complex<double> y;
};

/// The larger modulus comes first; of a complex pair, the positive imaginary part.
std::array<Eigenpair, 2> eigenpairs(const Matrix& matrix);

struct StraightLine {
  double intercept = 0;
  double slope = 0;
  /// One standard deviation, from the scatter; both are NaN for two points.
  double slope_error = 0;
  double scatter = 0;
};

/// By least squares, through points with at least two different x.
StraightLine fit_line(std::span<const Vec> points);

}  // namespace kamscan::resonance

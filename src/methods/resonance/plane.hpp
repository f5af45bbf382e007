#pragma once

#include <cmath>
#include <numbers>

namespace kamscan::resonance {

constexpr double pi = std::numbers::pi;

/// A point or a vector of a two-dimensional section: x is the position, and y its velocity or momentum.
struct Vec {
  double x = 0;
  double y = 0;
};

inline Vec operator+(Vec a, Vec b) { return {a.x + b.x, a.y + b.y}; }
inline Vec operator-(Vec a, Vec b) { return {a.x - b.x, a.y - b.y}; }
inline Vec operator*(double factor, Vec a) { return {factor * a.x, factor * a.y}; }
inline double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }
inline double cross(Vec a, Vec b) { return a.x * b.y - a.y * b.x; }
inline double norm(Vec a) { return std::sqrt(dot(a, a)); }
/// Anticlockwise from a to b, in (-pi, pi].
inline double angle(Vec a, Vec b) { return std::atan2(cross(a, b), dot(a, b)); }

struct Matrix {
  double xx = 0;
  double xy = 0;
  double yx = 0;
  double yy = 0;

  [[nodiscard]] double trace() const { return xx + yy; }
  [[nodiscard]] double determinant() const { return xx * yy - xy * yx; }
};

inline Vec operator*(const Matrix& m, Vec a) { return {m.xx * a.x + m.xy * a.y, m.yx * a.x + m.yy * a.y}; }

}  // namespace kamscan::resonance

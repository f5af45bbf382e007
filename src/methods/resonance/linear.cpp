#include "methods/resonance/linear.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>
#include <limits>

namespace kamscan::resonance {
namespace {

Eigen::Matrix2d to_eigen(const Matrix& m) { return Eigen::Matrix2d{{m.xx, m.xy}, {m.yx, m.yy}}; }

}  // namespace

std::array<SingularPair, 2> singular_pairs(const Matrix& matrix) {
  const Eigen::JacobiSVD<Eigen::Matrix2d> svd(to_eigen(matrix), Eigen::ComputeFullU | Eigen::ComputeFullV);
  std::array<SingularPair, 2> pairs;
  if (svd.info() != Eigen::Success) return pairs;
  for (int i = 0; i < 2; ++i) {
    pairs[i] = {svd.singularValues()(i),
                {svd.matrixV()(0, i), svd.matrixV()(1, i)},
                {svd.matrixU()(0, i), svd.matrixU()(1, i)}};
  }
  return pairs;
}

std::array<Eigenpair, 2> eigenpairs(const Matrix& matrix) {
  const Eigen::EigenSolver<Eigen::Matrix2d> solver(to_eigen(matrix));
  const Eigen::Matrix2cd vectors = solver.eigenvectors();
  std::array<Eigenpair, 2> pairs;
  for (int i = 0; i < 2; ++i) {
    const std::complex<double> x = vectors(0, i);
    const std::complex<double> phase = x == 0.0 ? 1.0 : std::conj(x) / std::abs(x);
    pairs[i] = {solver.eigenvalues()(i), std::abs(x), vectors(1, i) * phase};
  }
  const std::complex<double> first = pairs[0].value;
  if (first.imag() == 0 ? std::abs(first) < std::abs(pairs[1].value) : first.imag() < 0) {
    std::swap(pairs[0], pairs[1]);
  }
  return pairs;
}

StraightLine fit_line(std::span<const Vec> points) {
  const auto count = static_cast<Eigen::Index>(points.size());
  Eigen::VectorXd x(count);
  Eigen::VectorXd y(count);
  for (Eigen::Index i = 0; i < count; ++i) {
    x(i) = points[i].x;
    y(i) = points[i].y;
  }
  const Vec mean{x.mean(), y.mean()};
  x.array() -= mean.x;
  y.array() -= mean.y;
  const double slope = x.dot(y) / x.squaredNorm();
  const double scatter = count > 2 ? (y - slope * x).norm() / std::sqrt(static_cast<double>(count - 2))
                                   : std::numeric_limits<double>::quiet_NaN();
  return {mean.y - slope * mean.x, slope, scatter / x.norm(), scatter};
}

}  // namespace kamscan::resonance

#include "methods/check/curvature.hpp"

#include <cmath>
#include <random>

#include "base/lists.hpp"

namespace kamscan::check {
namespace {

using Real = long double;
constexpr std::size_t derivative_count = 6;

/// Components in the coordinates (t, phi, x, v), with the last index fastest.
template <int Rank>
struct Tensor {
  static constexpr std::size_t size = std::size_t{1} << (2 * Rank);
  std::array<Real, size> values{};

  template <class... Index>
  static std::size_t place(Index... indices) {
    std::size_t flat = 0;
    ((flat = 4 * flat + indices), ...);
    return flat;
  }
  template <class... Index>
  Real& operator()(Index... indices) {
    return values[place(indices...)];
  }
  template <class... Index>
  Real operator()(Index... indices) const {
    return values[place(indices...)];
  }
};

template <class Body>
void for_three_indices(const Body& body) {
  for (int i = 0; i < 64; ++i) body(i / 16, i / 4 % 4, i % 4);
}

/// Rows are the vectors of an orthonormal frame, by Gram and Schmidt's method. `signs` gets their squares.
Tensor<2> orthonormal_frame(const Tensor<2>& g, Tensor<1>& signs) {
  Tensor<2> frame;
  for (const auto& [first, second] : {std::pair(1, 0), std::pair(2, 3)}) {
    const Real tilt = g(first, second) / g(first, first);
    const Real square = g(second, second) - tilt * g(first, second);
    frame(first, first) = 1 / std::sqrt(std::abs(g(first, first)));
    frame(second, second) = 1 / std::sqrt(std::abs(square));
    frame(second, first) = -tilt * frame(second, second);
    signs(first) = std::copysign(1.0L, g(first, first));
    signs(second) = std::copysign(1.0L, square);
  }
  return frame;
}

/// For a tensor whose indices are all lower ones. In the frame, each vector mixes two coordinates at most.
template <int Rank>
Tensor<Rank> in_frame(Tensor<Rank> tensor, const Tensor<2>& frame) {
  for (std::size_t stride = 1; stride < tensor.size; stride *= 4) {
    const Tensor<Rank> before = tensor;
    for (std::size_t i = 0; i < tensor.size; ++i) {
      const std::size_t index = i / stride % 4;
      tensor.values[i] =
          frame(index, index) * before.values[i] + frame(index, index ^ 1U) * before.values[i ^ stride];
    }
  }
  return tensor;
}

/// The metric and the four-potential, each with its derivatives. The indices of those come last.
struct LocalFields {
  Tensor<2> g;
  Tensor<3> dg;
  Tensor<4> ddg;
  Tensor<2> da;
  Tensor<3> dda;

  explicit LocalFields(std::span<const Real> derivatives) {
    constexpr std::array<std::array<int, 2>, component_count> indices{
        {{0, 0}, {0, 1}, {1, 1}, {2, 2}, {2, 3}, {3, 3}, {0, 0}, {1, 1}}};
    for (std::size_t component = 0; component < component_count; ++component) {
      const auto [i, j] = indices[component];
      const std::span<const Real> own = derivatives.subspan(component * derivative_count);
      if (component < a_t) g(i, j) = g(j, i) = own[0];
      for (const int k : {2, 3}) {
        for (const int l : {2, 3}) {
          if (component < a_t) {
            dg(i, j, k) = dg(j, i, k) = own[k - 1];
            ddg(i, j, k, l) = ddg(j, i, k, l) = own[k + l - 1];
          } else {
            da(i, k) = own[k - 1];
            dda(i, k, l) = own[k + l - 1];
          }
        }
      }
    }
  }
};

/// The components behind a Curvature, in the orthonormal frame.
struct FrameTensors {
  Tensor<4> riemann;
  Tensor<0> kretschmann;
  Tensor<2> ricci;
  Tensor<0> scalar;
  Tensor<2> traceless;
  Tensor<2> einstein_maxwell;
  Tensor<3> field_gradient;
  Tensor<1> current;

  explicit FrameTensors(const LocalFields& at) {
    Tensor<1> signs;
    const Tensor<2> frame = orthonormal_frame(at.g, signs);
    Tensor<2> inverse;
    for_three_indices([&](int i, int j, int k) { inverse(i, j) += signs(k) * frame(k, i) * frame(k, j); });
    // Christoffel's symbols, with the first index down and up.
    Tensor<3> lower;
    Tensor<3> upper;
    for_three_indices([&](int k, int i, int j) {
      lower(k, i, j) = (at.dg(k, i, j) + at.dg(k, j, i) - at.dg(i, j, k)) / 2;
    });
    for_three_indices([&](int k, int i, int j) {
      upper(k, i, j) = inverse(k, k) * lower(k, i, j) + inverse(k, k ^ 1) * lower(k ^ 1, i, j);
    });

    Tensor<2> field;
    for_three_indices([&](int i, int j, int /*k*/) { field(i, j) = at.da(j, i) - at.da(i, j); });
    for_three_indices([&](int i, int j, int k) {
      for (int l = k + 1; l < 4 && i < j; ++l) {
        Real sum = (at.ddg(i, l, j, k) + at.ddg(j, k, i, l) - at.ddg(i, k, j, l) - at.ddg(j, l, i, k)) / 2;
        for (int m = 0; m < 4; ++m) sum += lower(m, j, k) * upper(m, i, l) - lower(m, j, l) * upper(m, i, k);
        riemann(i, j, k, l) = riemann(j, i, l, k) = sum;
        riemann(j, i, k, l) = riemann(i, j, l, k) = -sum;
      }
      field_gradient(i, j, k) = at.dda(j, i, k) - at.dda(i, j, k);
      for (int m = 0; m < 4; ++m)
        field_gradient(i, j, k) -= upper(m, k, i) * field(m, j) + upper(m, k, j) * field(i, m);
    });
    riemann = in_frame(riemann, frame);
    field_gradient = in_frame(field_gradient, frame);
    contract(in_frame(field, frame), signs);
  }

 private:
  void contract(const Tensor<2>& field, const Tensor<1>& signs) {
    for_three_indices([&](int i, int j, int k) {
      ricci(i, j) += signs(k) * riemann(k, i, k, j);
      einstein_maxwell(i, j) += signs(k) * (riemann(k, i, k, j) - 2 * field(i, k) * field(j, k));
      for (int l = 0; l < 4; ++l)
        kretschmann() +=
            signs(i) * signs(j) * signs(k) * signs(l) * riemann(i, j, k, l) * riemann(i, j, k, l);
      if (j == k) current(i) += signs(k) * field_gradient(i, k, k);
    });
    const auto remove_trace = [&](Tensor<2>& tensor) {
      Real trace = 0;
      for (int i = 0; i < 4; ++i) trace += signs(i) * tensor(i, i);
      for (int i = 0; i < 4; ++i) tensor(i, i) -= signs(i) * trace / 4;
      return trace;
    };
    traceless = ricci;
    scalar() = remove_trace(traceless);
    remove_trace(einstein_maxwell);
  }
};

/// The noise is how far the tensor moves when its inputs are shaken by their rounding.
template <int Rank>
TensorSize size_of(Tensor<Rank> FrameTensors::*member, const std::vector<FrameTensors>& versions) {
  Real squares = 0;
  Real changes = 0;
  for (std::size_t i = 0; i < Tensor<Rank>::size; ++i) {
    const Real value = (versions[0].*member).values[i];
    squares += value * value;
    for (const FrameTensors& version : versions) {
      const Real change = (version.*member).values[i] - value;
      changes += change * change;
    }
  }
  return {static_cast<double>(std::sqrt(squares)), static_cast<double>(std::sqrt(changes))};
}

}  // namespace

CurvatureFormulas::CurvatureFormulas(const LineElement& element) {
  Exprs outputs;
  for (const Expr& component : element.components) {
    const Expr by_x = element.by_x(component);
    const Expr by_v = element.by_v(component);
    append(outputs, {component, by_x, by_v, element.by_x(by_x), element.by_v(by_x), element.by_v(by_v)});
  }
  derivatives_ = {element.inputs(), outputs};
}

Curvature CurvatureFormulas::at(Parameters parameters, double x, double v) const {
  const std::vector<symbolic::Tape::Precise> found = derivatives_.precisely(inputs_at(parameters, x, v));
  std::mt19937 random;
  std::vector<FrameTensors> versions;
  for (const Real shake : {0, 1, 1}) {
    std::vector<Real> values;
    for (const auto& [value, rounding] : found)
      values.push_back(value +
                       shake * rounding * (random() % 2 == 0 ? 1 : -1) * (1 + (random() % 64) / 64.0L));
    versions.emplace_back(LocalFields(values));
  }
  return {.riemann = size_of(&FrameTensors::riemann, versions),
          .kretschmann = size_of(&FrameTensors::kretschmann, versions),
          .ricci = size_of(&FrameTensors::ricci, versions),
          .traceless_ricci = size_of(&FrameTensors::traceless, versions),
          .einstein_maxwell = size_of(&FrameTensors::einstein_maxwell, versions),
          .ricci_scalar = size_of(&FrameTensors::scalar, versions),
          .cosmological_constant = static_cast<double>(versions[0].scalar() / 4),
          .current = size_of(&FrameTensors::current, versions),
          .field_gradient = size_of(&FrameTensors::field_gradient, versions)};
}

}  // namespace kamscan::check

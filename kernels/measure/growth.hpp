#pragma once

#include <cstdint>

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

/// Running sums for the chaos indicators. L is the logarithm of a deviation vector's length on the section.
struct Growth {
  double log_length[2] = {};    ///< L of each vector at the last crossing.
  double log_removed[2] = {};   ///< The part of L that was scaled out of the state.
  double direction[2][2] = {};  ///< The first two components of each unit vector.
  double fli = 0;               ///< max L, which counts the start.
  double moment = 0;            ///< Sum of k (L_k - L_{k-1}).
  double megno_sum = 0;
  double sali = not_measured;

  /// Adds the n-th crossing. `deviation` is left with unit vectors.
  template <int Vectors, int Components, int Room>
  KAMSCAN_INLINE void add(double (&deviation)[2][Room], double n) {
    const double before = log_length[0];
    for (int vector = 0; vector < Vectors; ++vector) {
      double square = 0;
      for (int i = 0; i < Components; ++i) square += deviation[vector][i] * deviation[vector][i];
      log_length[vector] = log_removed[vector] + 0.5 * log(square);
      if constexpr (Vectors == 2) {
        const double shrink = 1 / sqrt(square);
        for (int i = 0; i < Components; ++i) deviation[vector][i] *= shrink;
        for (int i = 0; i < 2; ++i) direction[vector][i] = deviation[vector][i];
      }
    }
    fli = larger(fli, log_length[0]);
    moment += n * (log_length[0] - before);
    megno_sum += 2 * moment / n;
    if constexpr (Vectors == 2) {
      double sum = 0;
      double difference = 0;
      for (int i = 0; i < Components; ++i) {
        sum += (deviation[0][i] + deviation[1][i]) * (deviation[0][i] + deviation[1][i]);
        difference += (deviation[0][i] - deviation[1][i]) * (deviation[0][i] - deviation[1][i]);
      }
      sali = sqrt(smaller(sum, difference));
    }
  }
};

}  // namespace kamscan::kernel

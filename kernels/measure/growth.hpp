#pragma once

#include <cstdint>

#include "kernels/math/scalar.hpp"

namespace kamscan::kernel {

/// The deviation vectors at a crossing.
template <class T>
struct Deviations {
  T log_length[2];  ///< As they are in the state, which is scaled down now and then.
  // Of two vectors.
  T direction[2][2];
  T sali;

  /// Leaves two vectors with the length 1.
  template <int Vectors, int Components, int Room>
  KAMSCAN_INLINE void measure(T (&deviation)[2][Room]) {
    KAMSCAN_FOR (vector, Vectors) {
      T square{};
      KAMSCAN_FOR (i, Components) square += deviation[vector][i] * deviation[vector][i];
      log_length[vector] = log(square) / 2;
      if constexpr (Vectors == 2) {
        const T shrink = 1 / sqrt(square);
        KAMSCAN_FOR (i, Components) deviation[vector][i] *= shrink;
        KAMSCAN_FOR (i, 2) direction[vector][i] = deviation[vector][i];
      }
    }
    if constexpr (Vectors == 2) {
      T sum{};
      T difference{};
      KAMSCAN_FOR (i, Components) {
        sum += (deviation[0][i] + deviation[1][i]) * (deviation[0][i] + deviation[1][i]);
        difference += (deviation[0][i] - deviation[1][i]) * (deviation[0][i] - deviation[1][i]);
      }
      sali = sqrt(smaller(sum, difference));
    }
  }
};

/// Running sums for the chaos indicators. L is the logarithm of a deviation vector's length on the section.
struct Growth {
  double log_length[2] = {};    ///< L of each vector at the last crossing.
  double log_removed[2] = {};   ///< The part of L that was scaled out of the state.
  double direction[2][2] = {};  ///< The first two components of each unit vector.
  double fli = 0;               ///< max L, which counts the start.
  double moment = 0;            ///< Sum of k (L_k - L_{k-1}).
  double megno_sum = 0;
  double sali = not_measured;

  /// Adds the n-th crossing. `own` takes this orbit's number out of a T.
  template <int Vectors, class T, class Own>
  KAMSCAN_INLINE void add(const Deviations<T>& seen, Own own, double n, double inverse_n) {
    const double before = log_length[0];
    KAMSCAN_FOR (vector, Vectors) log_length[vector] = log_removed[vector] + own(seen.log_length[vector]);
    fli = larger(fli, log_length[0]);
    moment += n * (log_length[0] - before);
    megno_sum += 2 * moment * inverse_n;
    if constexpr (Vectors == 2) {
      KAMSCAN_FOR (i, 4) direction[i / 2][i % 2] = own(seen.direction[i / 2][i % 2]);
      sali = own(seen.sali);
    }
  }
};

}  // namespace kamscan::kernel

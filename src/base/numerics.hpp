#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

// Searches and integrals in one dimension, from Boost.Math.
namespace kamscan {

using RealFunction = std::function<double(double)>;
using Condition = std::function<bool(double)>;

/// The last place at which `holds` is true on the way from `inside` to `outside`: to the last bit, or to a
/// relative `precision`.
double boundary(double inside, double outside, const Condition& holds, double precision = 0);

/// The same for the condition that a function is positive, in far fewer calls if it is smooth.
double last_positive(double inside, double outside, const RealFunction& function, double precision = 0);

/// The place of the least value between two ends, to a share 2^-bits of their distance. NaN counts as large.
double least_between(double from, double to, const RealFunction& function, int bits = 26);

/// To about the rounding of the integrand; NaN if that cannot be reached, as on a singularity.
double integral(double from, double to, const RealFunction& integrand);

/// A piece of a line on which a condition holds.
struct Span {
  struct End {
    /// The last place at which the condition holds.
    double position = 0;
    /// A place just beyond, where it does not; none at the end of the line.
    std::optional<double> beyond;
  };
  End inner;
  End outer;
};

/// The pieces that contain one of the ascending `positions`. `holds_at` tells of those by their index.
std::vector<Span> spans_where(std::span<const double> positions,
                              const std::function<bool(std::size_t)>& holds_at, const Condition& holds);

}  // namespace kamscan

#pragma once

namespace kamscan::kernel {

/// The numbers of an orbit that steer the integrator. They lead its values.
enum Control : int {
  step_size,     ///< The step that the error control allows.
  step_cap,      ///< Overrides the next step, after one that overshot an event; else infinite.
  longest_step,  ///< Too short to span two crossings.
  timescale,     ///< Turns a velocity into a length, in error scales and in the landing tolerance.
  is_armed,      ///< 1 once the orbit has been below the section since its last crossing.
  periapses,     ///< Periapsis passages so far.
  steps_left,    ///< Until the orbit ends as no_crossing.
  clock_target,  ///< The reading of the stop clock at which the orbit is next looked at.
  control_count,
};

/// The sizes of a system of equations, and where its numbers lie.
///
/// A state is the orbit, then each deviation vector, then the clocks and their remainders, then the side of
/// each kink. The orbit and each vector are: positions, their velocities, then the variables of first order.
/// Rates are the same without the positions, remainders and sides.
struct Shape {
  int pairs = 0;          ///< Variables of second order.
  int first_order = 0;    ///< Variables of first order.
  int clocks = 1;         ///< Integrals that nothing depends on: tau, or tau, t and phi.
  int vectors = 0;        ///< Deviation vectors.
  int dimensions = 2;     ///< Of the section.
  int measured = 2;       ///< Components in the norm of a deviation vector.
  int extras = 0;         ///< Further outputs at a crossing.
  int hot_constants = 0;  ///< Those that every step reads. They come first.
  int constants = 0;
  int kinks = 0;
  int poles = 0;
  int remainders = 0;  ///< What rounding has dropped from each clock, in single precision.
  bool has_horizon = false;
  bool checks_escape = false;  ///< See Dynamics.

  [[nodiscard]] constexpr int copies() const { return 1 + vectors; }
  [[nodiscard]] constexpr int variables() const { return 2 * pairs + first_order; }
  [[nodiscard]] constexpr int forces() const { return pairs + first_order; }
  [[nodiscard]] constexpr int first_clock() const { return copies() * variables(); }
  [[nodiscard]] constexpr int first_clock_rate() const { return copies() * forces(); }
  [[nodiscard]] constexpr int first_side() const { return first_clock() + clocks + remainders; }
  [[nodiscard]] constexpr int state_size() const { return first_side() + kinks; }
  [[nodiscard]] constexpr int rate_size() const { return first_clock_rate() + clocks; }

  // An orbit's values are its controls, state, rates and constants.
  [[nodiscard]] static constexpr int state_offset() { return control_count; }
  [[nodiscard]] constexpr int rate_offset() const { return state_offset() + state_size(); }
  [[nodiscard]] constexpr int constant_offset() const { return rate_offset() + rate_size(); }
  [[nodiscard]] constexpr int hot_size() const { return constant_offset() + hot_constants; }
  [[nodiscard]] constexpr int size() const { return constant_offset() + constants; }

  /// A kept crossing: the clocks, the section point, the extras, and log_growth if there is a vector.
  [[nodiscard]] constexpr int crossing_width() const {
    return clocks + dimensions + extras + (vectors > 0 ? 1 : 0);
  }
  /// A kept sample: the orbit's variables, the clocks, the crossings so far, and is_armed.
  [[nodiscard]] constexpr int sample_width() const { return variables() + clocks + 2; }
};

constexpr int most_variables = 10;
constexpr int most_dimensions = 4;
constexpr int most_measured = 8;
constexpr int most_extras = 4;

/// What a system tells the integrator about a state, after each step.
template <class T>
struct EventValues {
  T height;                 ///< Above the section, which is crossed upwards.
  T climb;                  ///< Its first derivative.
  T bend;                   ///< Its second derivative, or 0 if that is not at hand.
  T inward;                 ///< Falls through 0 at a periapsis.
  T margin[4];              ///< Positive until the orbit is plunged, escaped, singular or spacelike.
  T scale[most_variables];  ///< Error scales of the variables of first order.
};

/// What a system reports of a crossing, moved exactly onto the section.
template <class T>
struct Crossing {
  T clock[3];
  T turn;  ///< The part of phi that is gained at each crossing and is left out of its clock.
  T point[most_dimensions];
  T winding[2];  ///< Coordinates in which the invariant curves are roughly round.
  T separation;  ///< The same at every crossing, if the radial and vertical motions separate.
  T drift;
  T extra[most_extras];
  T deviation[2][most_measured];
};

}  // namespace kamscan::kernel

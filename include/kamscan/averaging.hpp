#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// Slowly driven systems in action-angle form, dj/dt = ε f + ε² h and dθ/dt = ω + ε g: see docs/averaging.md.
namespace kamscan::averaging {

enum class Method : std::uint8_t {
  direct,     ///< The equations as they stand.
  adiabatic,  ///< Only ω and the mean of f.
  averaged,   ///< Full averaging between resonances, and partial averaging in a window round each.
};

struct Settings {
  Method method = Method::averaged;
  /// The window of a resonance k is |k·ω| < window ε^window_exponent.
  double window = 1;
  double window_exponent = 0.25;
  /// 2 drops the terms F3 and G2 outside the windows, as the printed scheme does.
  int outer_order = 3;
  /// Radians of the fastest phase in one step. The integration error goes as its eighth power.
  double step = 0.7;
  /// How many evenly spaced states to keep. The last is the end.
  std::size_t samples = 0;
  std::int64_t max_steps = 1'000'000'000;
};

struct Start {
  double eps = 0;
  /// T: the run ends at t = T/ε.
  double slow_time = 0;
  std::vector<double> actions;
  std::vector<double> angles;
  /// Those that are left out take the file's defaults.
  std::map<std::string, double> parameters = {};
};

/// True variables, never mean ones. Angles are not wrapped.
struct State {
  double t = 0;
  std::vector<double> actions;
  std::vector<double> angles;
};

enum class Status : std::uint8_t {
  ok,
  overlapping,  ///< The orbit is in two windows at once, and needs direct integration.
  inaccurate,   ///< ε is too large for the window: the transformation is not near the identity.
  singular,     ///< The equations stopped being finite.
  unfinished,   ///< `max_steps` was reached.
  invalid,      ///< ε or T is not positive, or a value of the start is not finite.
};

/// Told by the reversals of the resonant phase k·θ within a window.
enum class Outcome : std::uint8_t {
  missed,     ///< None.
  transient,  ///< One or two.
  undecided,  ///< Fewer than three, and the run ended in the window.
  sustained,  ///< Three or more: a whole libration.
};

struct Window {
  std::vector<int> resonance;
  double entered = 0;
  /// NaN if the run ended in the window.
  double left = 0;
  Outcome outcome = Outcome::undecided;
};

struct Inspiral {
  Status status = Status::ok;
  /// Unless the status is `ok`, this holds the time that was reached, and NaN.
  State end;
  /// Those up to the time that was reached.
  std::vector<State> samples;
  /// Only Method::averaged finds these. After an overlap, those that were not left are the culprits.
  std::vector<Window> windows;
  /// The largest gap between a true and a mean angle at the start, a hand-over or the end. The scheme is a
  /// series in this, so it should be well below 1.
  double angle_shift = 0;
  /// Of a right-hand side.
  std::int64_t evaluations = 0;
};

/// Is told now and then the share of the run that is done. Returning false ends it with Stopped.
using Monitor = std::function<bool(double)>;

class Equations;

/// A formula file of the kind "action-angle". Copies share their equations; all members are thread-safe.
class System {
 public:
  /// Both throw InputError. `origin` names the text in messages.
  static System read(const std::filesystem::path& path);
  static System parse(std::string_view text, const std::string& origin);

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] const std::vector<std::string>& actions() const;
  [[nodiscard]] const std::vector<std::string>& angles() const;
  /// Names and defaults, in the order of the file.
  [[nodiscard]] std::vector<std::pair<std::string, double>> parameters() const;
  /// The primitive vectors k that get a window: those of the modes, and of their sums at second order.
  /// Throws InputError if there are too many modes to average.
  [[nodiscard]] const std::vector<std::vector<int>>& resonances() const;

  /// Throws InputError for settings out of range and for a start that does not fit the system.
  [[nodiscard]] Inspiral evolve(const Start& start, const Settings& settings = {},
                                const Monitor& monitor = {}) const;

 private:
  explicit System(std::shared_ptr<const Equations> equations) : equations_(std::move(equations)) {}
  std::shared_ptr<const Equations> equations_;
};

/// The largest difference of an angle, and of an action. NaN if either state is not known.
double phase_error(const State& state, const State& reference);
double action_error(const State& state, const State& reference);

}  // namespace kamscan::averaging

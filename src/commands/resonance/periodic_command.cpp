#include <fmt/format.h>

#include <algorithm>

#include "base/lists.hpp"
#include "base/text.hpp"
#include "commands/resonance/sweep.hpp"
#include "methods/resonance/fraction.hpp"
#include "methods/resonance/linear.hpp"
#include "methods/resonance/manifolds.hpp"
#include "methods/resonance/orbit_search.hpp"

namespace kamscan::resonance {
namespace {

using Found = const PeriodicOrbit&;

double opening_angle(Found orbit) {
  if (orbit.kind() != Kind::hyperbolic) return kernel::not_measured;
  const auto [unstable, stable] = eigenpairs(orbit.monodromy);
  const double between = std::abs(angle({unstable.x, unstable.y.real()}, {stable.x, stable.y.real()}));
  return std::min(between, pi - between);
}

std::vector<Field<PeriodicOrbit>> periodic_fields(const Column& position, const Column& velocity) {
  std::vector<Field<PeriodicOrbit>> fields{
      {{"period", "1", "the least number of crossings", ColumnType::integer},
       [](Found orbit) { return orbit.period(); }},
      {position, [](Found orbit) { return orbit.points[0].x; }},
      {velocity, [](Found orbit) { return orbit.points[0].y; }},
      {{"tau", "M", "proper time of one period"}, [](Found orbit) { return orbit.tau; }},
      {{"trace", "1", "of the monodromy matrix"}, [](Found orbit) { return orbit.monodromy.trace(); }},
      {kind_column(), [](Found orbit) { return static_cast<double>(orbit.kind()); }},
      {{"rotation_number", "1", "anticlockwise turns about the centre, over the period"}, rotation_number_of},
      {{"frequency_ratio", "1", "Omega_r/Omega_theta"}, frequency_ratio_of},
      {{"trace_error", "1", "estimate from the integration's error"},
       [](Found orbit) { return orbit.trace_error; }},
      {{"determinant", "1", "of the monodromy matrix; exactly 1 but for errors"},
       [](Found orbit) { return orbit.monodromy.determinant(); }},
      {{"opening_angle", "rad", "the smaller angle between the manifolds of a hyperbolic point"},
       opening_angle}};

  const std::string names[] = {position.name, velocity.name};
  constexpr double Matrix::*elements[2][2] = {{&Matrix::xx, &Matrix::xy}, {&Matrix::yx, &Matrix::yy}};
  for (const int row : {0, 1}) {
    for (const int column : {0, 1}) {
      fields.push_back({{fmt::format("monodromy_{}{}", row + 1, column + 1), "",
                         fmt::format("d {} after one period / d {}", names[row], names[column])},
                        [element = elements[row][column]](Found orbit) { return orbit.monodromy.*element; }});
    }
  }
  for (const int i : {0, 1}) {
    const auto add = [&](const std::string& name, const std::string& description,
                         double (*part)(const Eigenpair&)) {
      fields.push_back(
          {{name, "1", description}, [=](Found orbit) { return part(eigenpairs(orbit.monodromy)[i]); }});
    };
    const std::string value = fmt::format("eigenvalue_{}", i + 1);
    const std::string vector = fmt::format("eigenvector_{}_", i + 1);
    add(value, i == 0 ? "real part; the unstable one" : "real part; the stable one",
        [](const Eigenpair& pair) { return pair.value.real(); });
    add(value + "_imag", "imaginary part", [](const Eigenpair& pair) { return pair.value.imag(); });
    add(vector + names[0], "of the unit eigenvector; real and not negative",
        [](const Eigenpair& pair) { return pair.x; });
    add(vector + names[1], "real part", [](const Eigenpair& pair) { return pair.y.real(); });
    add(vector + names[1] + "_imag", "imaginary part", [](const Eigenpair& pair) { return pair.y.imag(); });
  }
  return fields;
}

class PeriodicSweep final : public Sweep {
 public:
  explicit PeriodicSweep(const CommandInput& input)
      : Sweep(input),
        period_(static_cast<int>(input.options.integer("period"))),
        fields_(periodic_fields(position(), velocity())) {
    const Options& options = input.options;
    if (options.flag("manifolds")) {
      manifolds_ = {2 * options.real("manifold-length"), 2 * options.real("manifold-spacing")};
    }
    // Guesses with the same parameters may lead to the same orbit, so the first does the work of all.
    std::map<std::vector<double>, std::size_t> firsts;
    for (std::size_t point = 0; point < size(); ++point) {
      const SectionStart start = starts().at(point);
      if (start.status != Status::running) continue;
      const auto [first, is_new] = firsts.try_emplace(start.parameters, point);
      Set& set = sets_[first->second];
      if (is_new) set.parameters = start.parameters;
      if (!std::isnan(start.point[0])) set.guesses.push_back({start.point[0], start.point[1]});
    }
  }

  [[nodiscard]] std::vector<TableLayout> tables() const override {
    using enum ColumnType;
    const Column orbit{"orbit", "1", "the periodic orbit, counted from 0 in each set", integer};
    std::vector<TableLayout> layouts{{"periodic", TableShape::list, input_columns()}};
    layouts[0].columns.push_back(orbit);
    append(layouts[0].columns, chained(columns_of(fields_), derived_columns()));
    if (manifolds_) {
      layouts.push_back(
          {"manifolds",
           TableShape::list,
           {set_column(),
            orbit,
            {"manifold", "", "which of the two", label, {"unstable", "stable"}},
            {"curve", "1", "rows of one orbit with the same number make an unbroken line", integer},
            position(),
            velocity()}});
    }
    layouts.push_back(points_layout());
    if (has_backdrop()) layouts.push_back(backdrop_layout());
    return layouts;
  }

  [[nodiscard]] std::string summary(RunTotals totals, double seconds) const override {
    std::map<std::string, double>& counts = totals.counts;
    const std::vector<std::string> labels = kind_column().labels;
    const std::string kinds = counted_labels(labels, [&](std::size_t i) { return counts[labels[i]]; });
    std::string text = opening(totals, sets_.size(), seconds);
    text += fmt::format("\norbits of period {}{}: {}", period_, period_ > 1 ? " or a divisor" : "",
                        kinds.empty() ? "none" : kinds);
    if (counts["parabolic"] > 0) text += "\nA parabolic orbit usually stands for a whole torus of them.";
    if (counts["failed"] > 0) {
      text += fmt::format(
          "\n{:.0f} of the guesses led to no periodic orbit; leave out {} to search the whole section.",
          counts["failed"], position().name);
    }
    if (kinds.empty()) text += "\n" + starts().allowed_starts();
    if (manifolds_ && counts["hyperbolic"] == 0)
      text += "\nOnly hyperbolic orbits have manifolds, and none was found.";
    if (counts["bare"] > 0) {
      text += fmt::format("\n{:.0f} of the hyperbolic orbits are too weakly unstable to grow manifolds from.",
                          counts["bare"]);
    }
    return text;
  }

 private:
  struct Set {
    std::vector<double> parameters;
    std::vector<Vec> guesses;
  };

  void gather(Range range, ReturnMap& return_map, RangeResult& result) const override {
    std::vector<std::size_t> numbers;
    std::vector<OrbitQuery> queries;
    for (auto set = sets_.lower_bound(range.first); set != sets_.lower_bound(range.first + range.count);
         ++set) {
      numbers.push_back(set->first);
      queries.push_back({set->second.parameters, set->second.guesses});
    }
    const std::vector<OrbitList> lists = search_orbits(queries, period_, return_map);
    for (std::size_t i = 0; i < lists.size(); ++i) {
      const std::size_t set = numbers[i];
      for (std::size_t k = 0; k < lists[i].orbits.size(); ++k) {
        const PeriodicOrbit& orbit = lists[i].orbits[k];
        std::vector<double> row = inputs(set);
        row.push_back(static_cast<double>(k));
        for (const Field<PeriodicOrbit>& field : fields_) row.push_back(field.value(orbit));
        for (const double value : derived(set, orbit.points[0])) row.push_back(value);
        append_row(result.tables[0], row);
        add_points(result.tables[manifolds_ ? 2 : 1], set, k, orbit);
        ++result.totals.counts[kind_column().labels[static_cast<std::size_t>(orbit.kind())]];
      }
      result.totals.counts["failed"] += static_cast<double>(lists[i].failed_guesses);
      if (!has_backdrop()) continue;
      add_backdrop(result.tables.back(), set, queries[i].parameters, backdrop(lists[i]), return_map);
    }
    if (manifolds_) add_manifolds(result, numbers, lists, *manifolds_, return_map);
  }

  static std::vector<BackdropStart> backdrop(const OrbitList& list) {
    std::vector<BackdropStart> orbits;
    for (const WellFrame& frame : list.frames)
      std::ranges::copy(backdrop_of(frame), std::back_inserter(orbits));
    // Starts on the line of zero velocity leave the islands beside it blank.
    for (const PeriodicOrbit& orbit : list.orbits) {
      if (orbit.kind() != Kind::elliptic || orbit.points[0].y == 0 || orbit.period() > 4) continue;
      for (const double offset : {0.025, 0.05, 0.075, 0.1})
        orbits.push_back({orbit.points[0] + orbit.frame->unscaled({0, offset}), 600});
    }
    return orbits;
  }

  static void add_manifolds(RangeResult& result, const std::vector<std::size_t>& sets,
                            const std::vector<OrbitList>& lists, const ManifoldLimits& limits,
                            ReturnMap& return_map) {
    std::vector<const PeriodicOrbit*> saddles;
    std::vector<std::pair<double, double>> names;
    for (std::size_t i = 0; i < lists.size(); ++i) {
      for (std::size_t k = 0; k < lists[i].orbits.size(); ++k) {
        if (lists[i].orbits[k].kind() != Kind::hyperbolic) continue;
        saddles.push_back(&lists[i].orbits[k]);
        names.emplace_back(sets[i], k);
      }
    }
    const std::vector<std::vector<ManifoldSegment>> segments = grow_manifolds(saddles, limits, return_map);
    for (std::size_t i = 0; i < saddles.size(); ++i) {
      result.totals.counts["bare"] += segments[i].empty() ? 1 : 0;
      for (std::size_t curve = 0; curve < segments[i].size(); ++curve) {
        for (const Vec point : segments[i][curve].points) {
          append_row(result.tables[1],
                     {names[i].first, names[i].second, segments[i][curve].stable ? 1.0 : 0.0,
                      static_cast<double>(curve), point.x, point.y});
        }
      }
    }
  }

  int period_;
  std::vector<Field<PeriodicOrbit>> fields_;
  std::optional<ManifoldLimits> manifolds_;
  /// By the first grid point that has their parameters.
  std::map<std::size_t, Set> sets_;
};

}  // namespace
}  // namespace kamscan::resonance

namespace kamscan {

Command periodic_command() {
  using enum OptionType;
  return {"periodic",
          "Periodic orbits, their stability and their manifolds",
          {"kamscan periodic msm a=0.999 b=2.1 E=0.97 Lz=3 --period 7",
           "kamscan periodic msm a=0.999 b=2.1 E=0.97 Lz=3 rho=22.02 --period 7 --manifolds -o chain.h5"},
          resonance::with_sweep_options(
              {{"period", integer, "N", "crossings after which the orbit closes", std::int64_t{1}, 1,
                longest_period},
               {"manifolds", flag, "", "grow the manifolds of hyperbolic orbits, in the table `manifolds`"},
               {"manifold-length", real, "X", "of each branch and its images together, in widths of the well",
                6.0, 1e-4, 1e3},
               {"manifold-spacing", real, "X", "the most between two points, in widths of the well", 0.005,
                1e-6, 0.1}}),
          make_task<resonance::PeriodicSweep>};
}

}  // namespace kamscan

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "methods/section/centres.hpp"
#include "physics/open_model.hpp"
#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

class Ensembles : public OnDevice {
 protected:
  static Engine engine_for(const Model& model) {
    return {model, Options(job_of("scan any --device=" + GetParam()), engine_options()), {}};
  }
};
KAMSCAN_ON_DEVICES(Ensembles);

TEST_P(Ensembles, AnOrbitDoesNotDependOnItsNeighbours) {
  // Among the good ones are forbidden, plunging, equatorial and very slow orbits.
  const std::string rest = " --crossings=12 --sections";
  const Result together = run("scan kerr a=0.9 p=2,5,8,11 e=0.1,0.6,0.99999 x=-0.2,0.7,1" + rest);
  for (std::size_t row = 0; row < 36; row += GetParam() == "cpu" ? 1 : 5) {
    const Result alone = run(fmt::format("scan kerr a=0.9 p={} e={} x={}{}", together.column("p")[row],
                                         together.column("e")[row], together.column("x")[row], rest));
    for (const Column& column : alone.table().layout.columns) {
      EXPECT_EQ(fmt::format("{}", together.column(column.name)[row]),
                fmt::format("{}", alone.column(column.name)[0]))
          << column.name << " of orbit " << row;
    }
  }
}

TEST_P(Ensembles, ThreadsAndBatchSizesChangeNoBit) {
  const std::string map =
      "scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5:26:9 rhodot=-0.2:0.2:7 --crossings=25 --sections";
  const Result whole = run(map + " --threads=1");
  EXPECT_TRUE(same_bits(whole, run(map + " --threads=3")));
  EXPECT_TRUE(same_bits(whole, run(map + " --batch-size=17")));
}

TEST_P(Ensembles, MoreOrbitsThanLanesAreRefilled) {
  const Result many = run("scan kerr a=0.9 E=0.95 Lz=3 r=4:15:3001 --crossings=2 --no-chaos --centre=9");
  const Result few = run("scan kerr a=0.9 E=0.95 Lz=3 r=4:15:3 --crossings=2 --no-chaos --centre=9");
  EXPECT_EQ(many.column("tau")[1500], few.column("tau")[1]);
  const std::vector<double> r = many.column("r");
  const std::vector<double> crossings = many.column("crossings");
  for (std::size_t i = 0; i < r.size(); ++i)
    ASSERT_EQ(crossings[i], r[i] > 4.5126475 && r[i] < 14.5641426 ? 2 : 0);
}

TEST_P(Ensembles, ABatchCanBeHandedBackInMidFlight) {
  const auto model = open_model("msm");
  const Engine engine = engine_for(*model);
  const SectionStart start = model->interpret(0, std::vector<double>{0.999, 2.1, 0.97, 2.5, 6, 0});
  Batch broken = engine.batch({.vectors = 1}, engine.settings(), 1);
  broken.place(0, {start.parameters, start.point, GetParam() == "cpu" ? 4000 : 300, Point{14.7, 0}});
  Batch unbroken = broken;
  Device& device = *engine.devices().front();
  device.advance(unbroken, [](const OrbitCounts&) { return true; });
  int breaks = 0;
  while (!device.advance(broken, [](const OrbitCounts&) { return false; })) ++breaks;
  EXPECT_GT(breaks, 0);
  EXPECT_EQ(broken.orbits[0].growth.megno_sum, unbroken.orbits[0].growth.megno_sum);
  EXPECT_EQ(broken.orbits[0].point[0], unbroken.orbits[0].point[0]);
}

TEST_P(Ensembles, CentresAreNearestToTheTopOfTheWell) {
  const auto model = open_model("msm");
  const Engine engine = engine_for(*model);
  const BatchRunner runner(engine, *engine.devices().front(), [](const OrbitCounts&) { return true; });
  std::vector<SectionStart> starts;
  for (const auto& [b, lz] : {std::pair(2.1, 3.0), {2.1, 2.5}, {0, 3}}) {
    starts.push_back(model->interpret(0, std::vector<double>{0.999, b, 0.97, lz, 10, 0}));
  }
  const auto centres = centres_of(starts, {}, runner);
  EXPECT_NEAR(centres[0].value()[0], 15.172961644, 1e-6);  // hyperbolic
  EXPECT_NEAR(centres[1].value()[0], 14.708407, 1e-6);
  EXPECT_NEAR(centres[2].value()[0], 15.067669313, 1e-6);
}

TEST_P(Ensembles, GoingBackInTimeReturnsToTheStart) {
  const auto model = open_model("msm");
  const Engine engine = engine_for(*model);
  const BatchRunner runner(engine, *engine.devices().front(), [](const OrbitCounts&) { return true; });
  const SectionStart start = model->interpret(0, std::vector<double>{0.999, 2.1, 0.97, 3, 11, 0.05});
  Settings settings = engine.exact_settings();
  const Batch there =
      runner.run({.vectors = 2}, settings, {{OrbitRequest{start.parameters, start.point, 3}}});
  const auto [upper, lower] = there.monodromy(0);
  settings.direction = -1;
  const Point end{there.orbits[0].point[0], there.orbits[0].point[1]};
  const Batch back = runner.run({.vectors = 2}, settings, {{OrbitRequest{start.parameters, end, 3}}});
  EXPECT_NEAR(back.orbits[0].point[0], 11, 1e-9);
  EXPECT_NEAR(back.orbits[0].point[1], 0.05, 1e-11);
  EXPECT_NEAR(back.orbits[0].tau, -there.orbits[0].tau, 1e-7);
  EXPECT_NEAR(back.monodromy(0)[0][0] * upper[0] + back.monodromy(0)[0][1] * lower[0], 1, 1e-8);
}

}  // namespace
}  // namespace kamscan::testing

// As run_test.cpp, for kamscan/averaging.hpp of version 0.1.0.
#include <gmock/gmock.h>

#include <kamscan/averaging.hpp>
#include <kamscan/error.hpp>
#include <set>

namespace {

namespace av = kamscan::averaging;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::Pair;

av::System toy() { return av::System::read("tests/data/version1/action-angle.toml"); }

TEST(ReleasedAveraging, System) {
  const av::System system = av::System::parse(toy().text(), "copy");
  EXPECT_THAT(system.actions(), ElementsAre("j1", "j2"));
  EXPECT_THAT(system.angles(), ElementsAre("theta1", "theta2"));
  EXPECT_THAT(system.parameters(), ElementsAre(Pair("s", 1)));
  EXPECT_THAT(system.resonances(), Contains(std::vector{1, -2}));
}

TEST(ReleasedAveraging, SettingsAndWords) {
  const auto members = [](const av::Settings& s) {
    return std::tuple(s.method, s.window, s.window_exponent, s.outer_order, s.step, s.samples, s.max_steps);
  };
  EXPECT_EQ(members({}), members({av::Method::averaged, 1, 0.25, 3, 0.7, 0, 1'000'000'000}));

  using enum av::Status;
  using enum av::Outcome;
  EXPECT_EQ(std::set({av::Method::direct, av::Method::adiabatic, av::Method::averaged}).size(), 3U);
  EXPECT_EQ(std::set({ok, overlapping, inaccurate, singular, unfinished, invalid}).size(), 6U);
  EXPECT_EQ(std::set({missed, transient, undecided, sustained}).size(), 4U);
}

TEST(ReleasedAveraging, AnInspiral) {
  const av::Start start{
      .eps = 1e-2, .slow_time = 2, .actions = {4.2, 1}, .angles = {0, 0}, .parameters = {{"s", 1}}};
  const av::Inspiral found = toy().evolve(start, {.samples = 2});
  const av::Inspiral inspiral{found.status,  found.end,         found.samples,
                              found.windows, found.angle_shift, found.evaluations};
  EXPECT_EQ(inspiral.status, av::Status::ok);
  EXPECT_EQ(inspiral.samples.size(), 2U);
  EXPECT_LT(inspiral.angle_shift, 1);
  EXPECT_GT(inspiral.evaluations, 0);

  const av::Window& met = inspiral.windows.at(0);
  const av::Window window{met.resonance, met.entered, met.left, met.outcome};
  EXPECT_THAT(window.resonance, ElementsAre(1, -2));
  EXPECT_LT(window.entered, window.left);
  EXPECT_EQ(window.outcome, av::Outcome::transient);

  // The first row of tests/data/averaging_toy.csv. The scheme is good to about √ε in the phase.
  const av::State direct{200, {2.436499767401, 1.452099419464}, {733.118403427, 361.393233040}};
  EXPECT_EQ(inspiral.end.t, direct.t);
  EXPECT_EQ(inspiral.end.actions.size(), inspiral.end.angles.size());
  EXPECT_LT(av::phase_error(inspiral.end, direct), 0.1);
  EXPECT_LT(av::action_error(inspiral.end, direct), 1e-3);
}

TEST(ReleasedAveraging, AMonitorStopsIt) {
  const av::Monitor refuses = [](double) { return false; };
  const av::Start start{1e-6, 2, {4.2, 1}, {0, 0}};
  EXPECT_THROW((void)toy().evolve(start, {av::Method::direct}, refuses), kamscan::Stopped);
  EXPECT_EQ(toy().evolve({0, 2, {4.2, 1}, {0, 0}}).status, av::Status::invalid);
}

}  // namespace

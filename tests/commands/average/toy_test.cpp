#include "commands/average/toy.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace kamscan::averaging {
namespace {

using ::testing::ElementsAre;

double error_of(const ToyRow& row, const Settings& settings = {}) {
  return phase_error(toy().evolve(row.start, settings).end, row.end);
}

double rms_crossing_error(double eps, const Settings& settings) {
  double sum = 0;
  for (const ToyRow& row : toy_rows("crossing", eps, eps)) sum += std::pow(error_of(row, settings), 2);
  return std::sqrt(sum / 8);
}

void expect_direct_agrees(const ToyRow& row) {
  const State end = toy().evolve(row.start, {.method = Method::direct}).end;
  EXPECT_LT(phase_error(end, row.end), row.accuracy) << "eps = " << row.start.eps;
  EXPECT_LT(action_error(end, row.end), 2 * row.start.eps * row.accuracy + 1e-12);
  EXPECT_DOUBLE_EQ(end.t, row.end.t);
}

TEST(Toy, DirectIntegrationEqualsTheReference) {
  std::size_t count = 0;
  for (const char* name : {"crossing", "no_crossing", "sustained"}) {
    for (const ToyRow& row : toy_rows(name, 1e-3)) {
      expect_direct_agrees(row);
      ++count;
    }
  }
  EXPECT_EQ(count, 20);
}

TEST(Toy, SlowDirectIntegrationEqualsTheReferenceAtSmallEps) {
  // One row of each case. The cost grows like 1/eps.
  for (const char* name : {"crossing", "no_crossing", "sustained"})
    expect_direct_agrees(toy_rows(name, 1e-4, 1e-4).front());
}

TEST(Toy, AveragedPhaseErrorIsUnderFourRootEps) {
  const std::vector<ToyRow> rows = toy_rows("crossing", 1e-6);
  ASSERT_EQ(rows.size(), 40);
  for (const ToyRow& row : rows) {
    const Inspiral inspiral = toy().evolve(row.start);
    EXPECT_LT(phase_error(inspiral.end, row.end), 4 * std::sqrt(row.start.eps)) << "eps = " << row.start.eps;
    ASSERT_EQ(inspiral.windows.size(), 1);
    EXPECT_THAT(inspiral.windows[0].resonance, ElementsAre(1, -2));
    EXPECT_EQ(inspiral.windows[0].outcome, Outcome::transient);
  }
}

// The figures in the tests below were measured with an independent implementation.

TEST(Toy, WithoutACrossingEachOrderHasItsKnownError) {
  const std::vector<ToyRow> rows = toy_rows("no_crossing", 1e-4);
  const double at_order2[] = {1.1e-3, 1.2e-4, 1.2e-5};
  const double at_order3[] = {4.3e-5, 9.9e-7, 8.5e-9};
  ASSERT_EQ(rows.size(), 3);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    EXPECT_NEAR(error_of(rows[i], {.outer_order = 2}) / at_order2[i], 1, 0.05);
    EXPECT_NEAR(error_of(rows[i]) / at_order3[i], 1, 0.05);
    EXPECT_TRUE(toy().evolve(rows[i].start).windows.empty());
  }
}

TEST(Toy, ATrappedOrbitIsSustainedWithAnErrorOfOrderEps) {
  const std::vector<ToyRow> rows = toy_rows("sustained", 1e-5);
  ASSERT_EQ(rows.size(), 4);
  for (const ToyRow& row : rows) {
    const double eps = row.start.eps;
    const Inspiral inspiral = toy().evolve(row.start, {.samples = 100});
    EXPECT_NEAR(phase_error(inspiral.end, row.end), 0.012 * eps, 0.001 * eps + row.accuracy);
    ASSERT_EQ(inspiral.windows.size(), 1);
    EXPECT_EQ(inspiral.windows[0].outcome, Outcome::sustained);
    EXPECT_EQ(inspiral.windows[0].entered, 0);
    EXPECT_TRUE(std::isnan(inspiral.windows[0].left));
    for (const State& state : inspiral.samples) {
      const double j1 = state.actions[0];
      const double j2 = state.actions[1];
      EXPECT_LT(std::abs(j1 + j2 * j2 / 4 - 2 - j2 - j1 * j2 / 10), 1.3 * std::sqrt(eps));
    }
  }
}

TEST(Toy, TheAdiabaticErrorGrowsAsEpsFalls) {
  EXPECT_NEAR(rms_crossing_error(1e-3, {.method = Method::adiabatic}), 25, 0.5);
  EXPECT_NEAR(rms_crossing_error(1e-5, {.method = Method::adiabatic}), 260, 5);
}

TEST(Toy, TheErrorOfThePrintedSchemeDoesNotFall) {
  for (const double eps : {1e-3, 1e-5}) EXPECT_NEAR(rms_crossing_error(eps, {.outer_order = 2}), 0.15, 0.05);
}

TEST(Toy, SamplesAreTrueStatesAndLeaveTheResultAlone) {
  const Start start = toy_rows("crossing", 1e-3, 1e-3).front().start;
  const Settings fixed_window{.window = 0.5, .window_exponent = 0};
  Settings sampled = fixed_window;
  sampled.samples = 7;
  const Inspiral averaged = toy().evolve(start, sampled);
  EXPECT_EQ(averaged.end.angles, toy().evolve(start, fixed_window).end.angles);
  ASSERT_EQ(averaged.samples.size(), 7);
  EXPECT_EQ(averaged.samples.back().angles, averaged.end.angles);
  for (std::size_t i = 0; i < 7; ++i) {
    Start shorter = start;
    shorter.slow_time *= (i + 1.0) / 7;
    const State direct = toy().evolve(shorter, {.method = Method::direct}).end;
    EXPECT_DOUBLE_EQ(averaged.samples[i].t, direct.t);
    EXPECT_LT(action_error(averaged.samples[i], direct), 0.01 * start.eps);  // mean actions are off by eps
  }
}

}  // namespace
}  // namespace kamscan::averaging

#include "runs/scheduler/scheduler.hpp"

#include <numeric>

#include "base/lists.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

/// Workers on a simulated clock, whose one column is the point's number.
class Timetable final : public WorkerPool {
 public:
  /// A device with a pace of 0 fails at its first order. Without `estimates`, all claim to be equally fast.
  explicit Timetable(std::vector<double> paces, const std::vector<double>& estimates = {},
                     std::size_t streams = 1, std::size_t least = 8)
      : points(paces.size()), paces_(std::move(paces)), free_from_(paces_.size()) {
    for (std::size_t worker = 0; worker < streams * paces_.size(); ++worker) {
      const std::size_t device = worker % paces_.size();
      due_.emplace(0, WorkerMessage{WorkerMessage::Kind::ready, worker, least, 32 * least, device,
                                    estimates.empty() ? 1 : estimates[device]});
    }
  }

  [[nodiscard]] std::size_t devices() const override { return paces_.size(); }
  [[nodiscard]] bool present() const override { return gone_ < paces_.size(); }
  [[nodiscard]] WorkDone work_done() const override { return {}; }
  void save() override {}
  void halt() override {}

  std::optional<WorkerMessage> wait(std::chrono::microseconds longest) override {
    if (due_.empty() || (longest.count() == 0 && due_.begin()->first > now)) return {};
    now = due_.begin()->first;
    gone_ += due_.begin()->second.kind == WorkerMessage::Kind::left ? 1 : 0;
    return due_.extract(due_.begin()).mapped();
  }

  void assign(std::size_t worker, Assignment assignment) override {
    const std::size_t device = worker % paces_.size();
    if (paces_[device] == 0) {
      due_.emplace(now + 1,
                   WorkerMessage{.kind = WorkerMessage::Kind::left, .worker = worker, .text = "it broke"});
      return;
    }
    const std::size_t count = std::min(assignment.range.count, most_done);
    std::vector<double> numbers(count);
    std::iota(numbers.begin(), numbers.end(), assignment.range.first);
    points[device] += count;
    // The streams of a device take turns.
    free_from_[device] = std::max(now, free_from_[device]) +
                         static_cast<double>(std::max(count, shortest_range)) / paces_[device];
    due_.emplace(free_from_[device],
                 WorkerMessage{.kind = WorkerMessage::Kind::finished,
                               .worker = worker,
                               .result = {{{numbers}}, {}, assignment.range.count - count}});
  }

  /// A worker leaves the rest of an order over.
  std::size_t most_done = SIZE_MAX;
  /// A range takes at least as long as so many points, since a GPU is slow over each orbit.
  std::size_t shortest_range = 0;
  double now = 0;
  std::vector<std::size_t> points;

 private:
  std::vector<double> paces_;
  std::vector<double> free_from_;
  std::multimap<double, WorkerMessage> due_;
  std::size_t gone_ = 0;
};

constexpr std::size_t timetable_points = 10000;

/// Checks that every point comes once and in order, and returns the notes.
std::string run_all(Timetable& workers, std::size_t points = timetable_points) {
  std::vector<double> numbers;
  const RowWriter write_rows = [&](Range range, const std::vector<Rows>& tables) {
    EXPECT_EQ(range.first, numbers.size());
    append(numbers, tables[0][0]);
  };
  std::string notes;
  run_ranges(workers, {0, points}, nullptr, write_rows,
             {[](const Progress&) {}, [&](const std::string& note) { notes += note; }, [] { return false; }});
  std::vector<double> expected(points);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(numbers, expected);
  return notes;
}

TEST(Balance, UnequalDevicesFinishTogether) {
  for (const double pace : {1.0, 3.0, 9.0}) {
    Timetable workers({pace, 1}, {pace, 1});
    run_all(workers);
    EXPECT_NEAR(workers.points[1], timetable_points / (pace + 1), 0.02 * timetable_points);
    EXPECT_LT(workers.now, 1.02 * timetable_points / (pace + 1));
  }
}

/// Of GPUs with two streams each, which a range of 256 points fills.
double time_on_gpus(const std::vector<double>& paces, const std::vector<double>& estimates,
                    std::size_t points) {
  Timetable gpus(paces, estimates, 2, 256);
  gpus.shortest_range = 32;
  run_all(gpus, points);
  return gpus.now;
}

TEST(Balance, ASlowGpuNeverMakesARunMuchLonger) {
  for (const std::size_t points : {1, 10, 40, 100, 300, 1000, 2500, 7000, 30000}) {
    const double alone = time_on_gpus({1}, {1}, points);
    for (const std::vector<double>& paces : std::vector<std::vector<double>>{
             {1, 0.25}, {1, 0.01}, {1, 0.25, 0.01}, {0.01, 1}, {0.01, 0.25, 1}}) {
      EXPECT_LE(time_on_gpus(paces, paces, points), 1.1 * alone)
          << points << " on " << ::testing::PrintToString(paces);
    }
    EXPECT_LE(time_on_gpus({1, 0.25, 0.01}, {1, 0.25, 0.01}, points),
              1.1 * time_on_gpus({1, 0.25}, {1, 0.25}, points))
        << points;
  }
  EXPECT_LT(time_on_gpus({1, 0.25, 0.01}, {1, 0.25, 0.01}, 30000), 1.03 * 30000 / 1.26);
}

TEST(Balance, NorDoesOneThatIsFarSlowerThanItsEstimate) {
  for (const std::size_t points : {2500, 7000, 30000}) {
    for (const std::vector<double>& paces :
         std::vector<std::vector<double>>{{1, 0.25}, {0.01, 1}, {1, 0.25, 0.01}})
      EXPECT_LE(time_on_gpus(paces, {}, points), 1.1 * points)
          << points << " on " << ::testing::PrintToString(paces);
  }
}

TEST(Balance, EqualGpusRepeatNoWork) {
  Timetable gpus({1, 1, 1, 1}, {}, 2, 256);
  run_all(gpus);
  EXPECT_EQ(std::reduce(gpus.points.begin(), gpus.points.end()), timetable_points);
}

TEST(Balance, PointsThatAreLeftOverAreHandedOutAgain) {
  Timetable workers({3, 1});
  workers.most_done = 7;
  run_all(workers);
  EXPECT_LT(workers.now, 1.01 * timetable_points / 4);
}

TEST(Balance, WorkOfAFailedDeviceGoesToTheOthers) {
  Timetable workers({0, 1, 2});
  EXPECT_THAT(run_all(workers), HasSubstr("it broke. The other devices take over"));
  Timetable broken({0, 0});
  EXPECT_THROW(run_all(broken), Failure);
}

}  // namespace
}  // namespace kamscan::testing

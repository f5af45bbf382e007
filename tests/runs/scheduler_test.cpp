#include "runs/scheduler/scheduler.hpp"

#include <numeric>

#include "base/lists.hpp"
#include "runs/support.hpp"

namespace kamscan::testing {
namespace {

/// Workers on a simulated clock, whose one column is the point's number.
class Timetable final : public WorkerPool {
 public:
  /// A worker with a pace of 0 fails at its first order.
  explicit Timetable(std::vector<double> paces) : points(paces.size()), paces_(std::move(paces)) {
    for (std::size_t worker = 0; worker < paces_.size(); ++worker)
      due_.emplace(0, WorkerMessage{WorkerMessage::Kind::ready, worker, 8, 256});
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
    if (paces_[worker] == 0) {
      due_.emplace(now + 1,
                   WorkerMessage{.kind = WorkerMessage::Kind::left, .worker = worker, .text = "it broke"});
      return;
    }
    const std::size_t count = std::min(assignment.range.count, most_done);
    std::vector<double> numbers(count);
    std::iota(numbers.begin(), numbers.end(), assignment.range.first);
    points[worker] += count;
    due_.emplace(now + static_cast<double>(count) / paces_[worker],
                 WorkerMessage{.kind = WorkerMessage::Kind::finished,
                               .worker = worker,
                               .result = {{{numbers}}, {}, assignment.range.count - count}});
  }

  /// A worker leaves the rest of an order over.
  std::size_t most_done = 256;
  double now = 0;
  std::vector<std::size_t> points;

 private:
  std::vector<double> paces_;
  std::multimap<double, WorkerMessage> due_;
  std::size_t gone_ = 0;
};

constexpr std::size_t timetable_points = 10000;

/// Checks that every point comes once and in order, and returns the notes.
std::string run_all(Timetable& workers) {
  std::vector<double> numbers;
  const RowWriter write_rows = [&](Range range, const std::vector<Rows>& tables) {
    EXPECT_EQ(range.first, numbers.size());
    append(numbers, tables[0][0]);
  };
  std::string notes;
  run_ranges(workers, {0, timetable_points}, nullptr, write_rows,
             {[](const Progress&) {}, [&](const std::string& note) { notes += note; }, [] { return false; }});
  std::vector<double> expected(timetable_points);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(numbers, expected);
  return notes;
}

TEST(Balance, UnequalDevicesFinishTogether) {
  for (const double pace : {1.0, 3.0, 9.0}) {
    Timetable workers({pace, 1});
    run_all(workers);
    EXPECT_NEAR(workers.points[1], timetable_points / (pace + 1), 0.02 * timetable_points);
    if (pace > 3) continue;  // the slow one's last range is then a long tail
    EXPECT_LT(workers.now, 1.02 * timetable_points / (pace + 1));
  }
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

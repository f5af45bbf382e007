#pragma once

#include <functional>

#include "io/results/checkpoint.hpp"
#include "runs/checkpoint/identity.hpp"
#include "runs/mpi/link.hpp"
#include "runs/scheduler/crew.hpp"

namespace kamscan {

/// The crews of all ranks, seen from rank 0, which works too. The others wait until they are sent the plan.
class Ranks final : public Workforce {
 public:
  Ranks(Link& link, Crew& crew, const Plan& plan);
  ~Ranks() override;

  [[nodiscard]] std::size_t devices() const override { return crew_.devices() * link_.size(); }
  [[nodiscard]] bool present() const override { return crew_.present() || absent_ + 1 < link_.size(); }
  [[nodiscard]] Tally tally() const override;

  std::optional<Report> wait(std::chrono::microseconds longest) override;
  void assign(std::size_t worker, Order order) override;
  void save() override;
  void halt() override;

 private:
  std::optional<Report> open(const Letter& letter);

  Link& link_;
  Crew& crew_;
  std::vector<TableLayout> tables_;
  std::vector<Tally> tallies_;
  int absent_ = 0;
};

/// A rank other than 0.
class Assistant {
 public:
  Assistant(Link& link, std::function<bool()> should_stop)
      : link_(link), should_stop_(std::move(should_stop)) {}

  /// Waits for a plan, if one comes, and hands it to `work`, which calls `relay`. Returns when rank 0 ends.
  void serve(const std::function<void(const Plan&)>& work);
  /// Passes orders and reports between rank 0 and a crew for this survey, until the crew has left. Throws
  /// Failure if the job reads differently here.
  void relay(const Survey& survey, const Identity& identity);
  /// Whether to give up the work, for use before `relay`.
  bool dismissed();

 private:
  std::optional<std::string> next_letter();

  Link& link_;
  std::function<bool()> should_stop_;
  bool asked_to_stop_ = false;
  bool halted_ = false;
  bool ended_ = false;
  bool relaying_ = false;
  std::string wanted_identity_;
};

/// Called by all ranks: whether they were all given the same words. Only rank 0 learns it.
bool same_on_all_ranks(Link& link, const std::string& words);

/// Ends the other ranks, from rank 0. After a request to stop it does not wait long, since one may have died.
void end_ranks(Link& link, const std::function<bool()>& should_stop);

}  // namespace kamscan

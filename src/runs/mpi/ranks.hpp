#pragma once

#include <functional>

#include "io/results/checkpoint.hpp"
#include "runs/checkpoint/identity.hpp"
#include "runs/mpi/communicator.hpp"
#include "runs/scheduler/local_workers.hpp"

namespace kamscan {

/// The workers of all ranks, seen from rank 0, which works too. The others wait until they are sent the plan.
class MpiWorkers final : public WorkerPool {
 public:
  MpiWorkers(Communicator& communicator, LocalWorkers& local_workers, const Plan& plan);
  ~MpiWorkers() override;

  [[nodiscard]] std::size_t devices() const override {
    return local_workers_.devices() * communicator_.size();
  }
  [[nodiscard]] bool present() const override {
    return local_workers_.present() || absent_ + 1 < communicator_.size();
  }
  [[nodiscard]] WorkDone work_done() const override;

  std::optional<WorkerMessage> wait(std::chrono::microseconds longest) override;
  void assign(std::size_t worker, Assignment assignment) override;
  void save() override;
  void halt() override;

 private:
  std::optional<WorkerMessage> open(const Message& message);

  Communicator& communicator_;
  LocalWorkers& local_workers_;
  std::vector<TableLayout> tables_;
  std::vector<WorkDone> work_done_;
  int absent_ = 0;
};

/// A rank other than 0.
class MpiHelperRank {
 public:
  MpiHelperRank(Communicator& communicator, std::function<bool()> should_stop)
      : communicator_(communicator), should_stop_(std::move(should_stop)) {}

  /// Waits for a plan, if one comes, and hands it to `work`, which calls `relay`. Returns when rank 0 ends.
  void serve(const std::function<void(const Plan&)>& work);
  /// Passes assignments and reports between rank 0 and the local workers for this task, until they have left.
  /// Throws Failure if the job reads differently here.
  void relay(const GridTask& task, const Identity& identity);
  /// Whether to give up the work, for use before `relay`.
  bool dismissed();

 private:
  std::optional<std::string> next_message();

  Communicator& communicator_;
  std::function<bool()> should_stop_;
  bool asked_to_stop_ = false;
  bool halted_ = false;
  bool ended_ = false;
  bool relaying_ = false;
  std::string wanted_identity_;
};

/// Called by all ranks: whether they were all given the same words. Only rank 0 learns it.
bool same_on_all_ranks(Communicator& communicator, const std::string& words);

/// Ends the other ranks, from rank 0. After a request to stop it does not wait long, since one may have died.
void end_ranks(Communicator& communicator, const std::function<bool()>& should_stop);

}  // namespace kamscan

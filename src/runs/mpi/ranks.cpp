#include "runs/mpi/ranks.hpp"

#include <fmt/core.h>

#include <thread>

#include "runs/checkpoint/codec.hpp"

// Ranks poll and sleep, because MPI's own waits spin on a core that the orbits need.
namespace kamscan {
namespace {

using namespace std::chrono_literals;
using RankClock = std::chrono::steady_clock;

/// A message's first word. Rank 0 sends those up to `end`, and the other ranks the rest.
enum class Topic : std::uint64_t {
  plan,
  assignment,
  save,
  halt,
  end,
  words,
  report,
  work_done,
  absent,
  last_message
};

constexpr std::size_t workers_per_rank = 1 << 16;

Encoder message_on(Topic topic) { return std::move(Encoder().word(static_cast<std::uint64_t>(topic))); }

Topic topic_of(Decoder& in) { return static_cast<Topic>(in.word()); }

void send_to_all(Communicator& communicator, const Encoder& message) {
  for (int rank = 1; rank < communicator.size(); ++rank) communicator.send(rank, message.bytes);
}

/// A long message moves only while its sender calls MPI.
std::chrono::microseconds pause_of(const Communicator& communicator, std::chrono::microseconds usual) {
  return communicator.sending() ? 200us : usual;
}

std::string report_message(const WorkerMessage& report, const std::vector<TableLayout>& tables) {
  Encoder out = message_on(Topic::report);
  out.word(static_cast<int>(report.kind))
      .word(report.worker)
      .word(report.least)
      .word(report.most)
      .word(report.device)
      .real(report.speed)
      .word(report.result.left_over)
      .text(report.text);
  if (report.kind == WorkerMessage::Kind::finished) put_range_result(out, tables, report.result);
  if (report.kind == WorkerMessage::Kind::saved) put_snapshot(out, report.snapshot);
  return std::move(out.bytes);
}

WorkerMessage get_report(Decoder& in, const std::vector<TableLayout>& tables) {
  WorkerMessage report{
      static_cast<WorkerMessage::Kind>(in.word()), in.word(), in.word(), in.word(), in.word(), in.real()};
  const std::size_t left_over = in.word();
  report.text = in.text();
  if (report.kind == WorkerMessage::Kind::finished) report.result = get_range_result(in, tables);
  report.result.left_over = left_over;
  if (report.kind == WorkerMessage::Kind::saved) report.snapshot = get_snapshot(in);
  return report;
}

void sign(WorkerMessage& report, int rank) {
  const std::string signature = fmt::format("rank {}: ", rank);
  if (report.kind == WorkerMessage::Kind::left && !report.text.empty()) report.text.insert(0, signature);
}

}  // namespace

MpiWorkers::MpiWorkers(Communicator& communicator, LocalWorkers& local_workers, const Plan& plan)
    : communicator_(communicator),
      local_workers_(local_workers),
      tables_(plan.tables),
      work_done_(communicator.size()) {
  Encoder message = message_on(Topic::plan);
  put_plan(message, plan);
  send_to_all(communicator_, message);
}

MpiWorkers::~MpiWorkers() { send_to_all(communicator_, message_on(Topic::halt)); }

WorkDone MpiWorkers::work_done() const {
  WorkDone total = local_workers_.work_done();
  for (const WorkDone& work_done : work_done_)
    total = {total.points + work_done.points, total.crossings + work_done.crossings};
  return total;
}

std::optional<WorkerMessage> MpiWorkers::open(const Message& message) {
  Decoder in(message.bytes);
  const Topic topic = topic_of(in);
  if (topic == Topic::work_done) work_done_[message.sender] = {in.real(), in.real()};
  if (topic == Topic::absent) ++absent_;
  if (topic != Topic::report) return {};
  WorkerMessage report = get_report(in, tables_);
  report.worker += message.sender * workers_per_rank;
  report.device += message.sender * workers_per_rank;
  sign(report, message.sender);
  return report;
}

std::optional<WorkerMessage> MpiWorkers::wait(std::chrono::microseconds longest) {
  const RankClock::time_point deadline = RankClock::now() + longest;
  for (auto pause = 0us;; pause = pause_of(communicator_, 4ms)) {
    if (std::optional<WorkerMessage> report = local_workers_.wait(pause)) {
      sign(*report, 0);
      return report;
    }
    while (const std::optional<Message> message = communicator_.receive()) {
      if (std::optional<WorkerMessage> report = open(*message)) return report;
    }
    if (RankClock::now() >= deadline) return {};
  }
}

void MpiWorkers::assign(std::size_t worker, Assignment assignment) {
  if (worker < workers_per_rank) return local_workers_.assign(worker, std::move(assignment));
  Encoder message = message_on(Topic::assignment);
  message.word(worker % workers_per_rank)
      .word(assignment.range.first)
      .word(assignment.range.count)
      .word(assignment.snapshot ? 1 : 0);
  if (assignment.snapshot) put_snapshot(message, *assignment.snapshot);
  communicator_.send(static_cast<int>(worker / workers_per_rank), std::move(message.bytes));
}

void MpiWorkers::save() {
  local_workers_.save();
  send_to_all(communicator_, message_on(Topic::save));
}

void MpiWorkers::halt() {
  local_workers_.halt();
  send_to_all(communicator_, message_on(Topic::halt));
}

std::optional<std::string> MpiHelperRank::next_message() {
  if (!asked_to_stop_ && !ended_ && should_stop_()) {
    asked_to_stop_ = true;
    communicator_.send(0, report_message({WorkerMessage::Kind::stop}, {}));
  }
  std::optional<Message> message = communicator_.receive();
  if (!message) return {};
  Decoder in(message->bytes);
  const Topic topic = topic_of(in);
  ended_ = ended_ || topic == Topic::end;
  halted_ = halted_ || ended_ || topic == Topic::halt;
  return std::move(message->bytes);
}

bool MpiHelperRank::dismissed() {
  // No assignment comes before the local workers are ready, so none is lost here.
  while (next_message()) {
  }
  return halted_;
}

void MpiHelperRank::relay(const GridTask& task, const Identity& identity) {
  if (const std::string difference = identity.difference(Identity(wanted_identity_)); !difference.empty())
    throw Failure("it reads the job differently from rank 0: " + difference);
  const std::vector<TableLayout> tables = task.tables();
  LocalWorkers local_workers(task);
  relaying_ = true;
  RankClock::time_point next_update;
  while (local_workers.present()) {
    while (const std::optional<std::string> message = next_message()) {
      Decoder in(*message);
      const Topic topic = topic_of(in);
      if (topic == Topic::save) local_workers.save();
      if (topic != Topic::assignment) continue;
      const std::size_t worker = in.word();
      local_workers.assign(
          worker, {{in.word(), in.word()}, in.word() != 0 ? std::optional(get_snapshot(in)) : std::nullopt});
    }
    if (halted_) local_workers.halt();
    const std::optional<WorkerMessage> report =
        local_workers.wait(pause_of(communicator_, local_workers.waiting() ? 1ms : 20ms));
    if (report || RankClock::now() >= next_update) {
      const WorkDone work_done = local_workers.work_done();
      communicator_.send(0,
                         message_on(Topic::work_done).real(work_done.points).real(work_done.crossings).bytes);
      next_update = RankClock::now() + 250ms;
    }
    if (report) communicator_.send(0, report_message(*report, tables));
  }
}

void MpiHelperRank::serve(const std::function<void(const Plan&)>& work) {
  while (!ended_) {
    const std::optional<std::string> message = next_message();
    if (!message) std::this_thread::sleep_for(pause_of(communicator_, 2ms));
    Decoder in(message ? std::string_view(*message) : "");
    if (!message || topic_of(in) != Topic::plan) continue;
    try {
      const Plan plan = get_plan(in);
      wanted_identity_ = plan.attributes.at("identity");
      work(plan);
    } catch (const std::exception& error) {
      if (relaying_) throw;  // with assignments in hand, which only the end of all ranks gives back
      // As a worker that no local workers has, so that the scheduler has nothing to take back.
      if (!halted_)
        communicator_.send(
            0, report_message(
                   {.kind = WorkerMessage::Kind::left, .worker = workers_per_rank - 1, .text = error.what()},
                   {}));
    }
    communicator_.send(0, message_on(Topic::absent).bytes);
  }
  communicator_.send(0, message_on(Topic::last_message).bytes);
  communicator_.close();
}

bool same_on_all_ranks(Communicator& communicator, const std::string& words) {
  const std::string own = message_on(Topic::words).text(words).bytes;
  if (communicator.rank() != 0) {
    communicator.send(0, own);
    return true;
  }
  bool same = true;
  for (int heard = 1; heard < communicator.size();) {
    const std::optional<Message> message = communicator.receive();
    if (!message) std::this_thread::sleep_for(200us);
    Decoder in(message ? std::string_view(message->bytes) : "");
    if (!message || topic_of(in) != Topic::words) continue;
    same = same && message->bytes == own;
    ++heard;
  }
  return same;
}

void end_ranks(Communicator& communicator, const std::function<bool()>& should_stop) {
  send_to_all(communicator, message_on(Topic::end));
  const RankClock::time_point deadline = RankClock::now() + 5s;
  for (int gone = 1; gone < communicator.size();) {
    if (const std::optional<Message> message = communicator.receive()) {
      Decoder in(message->bytes);
      gone += topic_of(in) == Topic::last_message ? 1 : 0;
    } else if (should_stop() && RankClock::now() > deadline) {
      return;
    } else {
      std::this_thread::sleep_for(1ms);
    }
  }
  communicator.close();
}

}  // namespace kamscan

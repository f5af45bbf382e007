#include "runs/mpi/ranks.hpp"

#include <fmt/core.h>

#include <thread>

#include "runs/checkpoint/codec.hpp"

// Ranks poll and sleep, because MPI's own waits spin on a core that the orbits need.
namespace kamscan {
namespace {

using namespace std::chrono_literals;
using RankClock = std::chrono::steady_clock;

/// A letter's first word. Rank 0 sends those up to `end`, and the other ranks the rest.
enum class Topic : std::uint64_t { plan, order, save, halt, end, words, report, tally, absent, farewell };

constexpr std::size_t workers_per_rank = 1 << 16;

Encoder letter_on(Topic topic) { return std::move(Encoder().word(static_cast<std::uint64_t>(topic))); }

Topic topic_of(Decoder& in) { return static_cast<Topic>(in.word()); }

void send_to_all(Link& link, const Encoder& letter) {
  for (int rank = 1; rank < link.size(); ++rank) link.send(rank, letter.bytes);
}

/// A long letter moves only while its sender calls MPI.
std::chrono::microseconds pause_of(const Link& link, std::chrono::microseconds usual) {
  return link.sending() ? 200us : usual;
}

std::string report_letter(const Report& report, const std::vector<TableLayout>& tables) {
  Encoder out = letter_on(Topic::report);
  out.word(static_cast<int>(report.kind))
      .word(report.worker)
      .word(report.least)
      .word(report.most)
      .word(report.harvest.left_over)
      .text(report.text);
  if (report.kind == Report::Kind::finished) put_harvest(out, tables, report.harvest);
  if (report.kind == Report::Kind::saved) put_snapshot(out, report.snapshot);
  return std::move(out.bytes);
}

Report get_report(Decoder& in, const std::vector<TableLayout>& tables) {
  Report report{static_cast<Report::Kind>(in.word()), in.word(), in.word(), in.word()};
  const std::size_t left_over = in.word();
  report.text = in.text();
  if (report.kind == Report::Kind::finished) report.harvest = get_harvest(in, tables);
  report.harvest.left_over = left_over;
  if (report.kind == Report::Kind::saved) report.snapshot = get_snapshot(in);
  return report;
}

void sign(Report& report, int rank) {
  const std::string signature = fmt::format("rank {}: ", rank);
  if (report.kind == Report::Kind::left && !report.text.empty()) report.text.insert(0, signature);
}

}  // namespace

Ranks::Ranks(Link& link, Crew& crew, const Plan& plan)
    : link_(link), crew_(crew), tables_(plan.tables), tallies_(link.size()) {
  Encoder letter = letter_on(Topic::plan);
  put_plan(letter, plan);
  send_to_all(link_, letter);
}

Ranks::~Ranks() { send_to_all(link_, letter_on(Topic::halt)); }

Tally Ranks::tally() const {
  Tally total = crew_.tally();
  for (const Tally& tally : tallies_)
    total = {total.points + tally.points, total.crossings + tally.crossings};
  return total;
}

std::optional<Report> Ranks::open(const Letter& letter) {
  Decoder in(letter.bytes);
  const Topic topic = topic_of(in);
  if (topic == Topic::tally) tallies_[letter.sender] = {in.real(), in.real()};
  if (topic == Topic::absent) ++absent_;
  if (topic != Topic::report) return {};
  Report report = get_report(in, tables_);
  report.worker += letter.sender * workers_per_rank;
  sign(report, letter.sender);
  return report;
}

std::optional<Report> Ranks::wait(std::chrono::microseconds longest) {
  const RankClock::time_point deadline = RankClock::now() + longest;
  for (auto pause = 0us;; pause = pause_of(link_, 4ms)) {
    if (std::optional<Report> report = crew_.wait(pause)) {
      sign(*report, 0);
      return report;
    }
    while (const std::optional<Letter> letter = link_.receive()) {
      if (std::optional<Report> report = open(*letter)) return report;
    }
    if (RankClock::now() >= deadline) return {};
  }
}

void Ranks::assign(std::size_t worker, Order order) {
  if (worker < workers_per_rank) return crew_.assign(worker, std::move(order));
  Encoder letter = letter_on(Topic::order);
  letter.word(worker % workers_per_rank)
      .word(order.range.first)
      .word(order.range.count)
      .word(order.snapshot ? 1 : 0);
  if (order.snapshot) put_snapshot(letter, *order.snapshot);
  link_.send(static_cast<int>(worker / workers_per_rank), std::move(letter.bytes));
}

void Ranks::save() {
  crew_.save();
  send_to_all(link_, letter_on(Topic::save));
}

void Ranks::halt() {
  crew_.halt();
  send_to_all(link_, letter_on(Topic::halt));
}

std::optional<std::string> Assistant::next_letter() {
  if (!asked_to_stop_ && !ended_ && should_stop_()) {
    asked_to_stop_ = true;
    link_.send(0, report_letter({Report::Kind::stop}, {}));
  }
  std::optional<Letter> letter = link_.receive();
  if (!letter) return {};
  Decoder in(letter->bytes);
  const Topic topic = topic_of(in);
  ended_ = ended_ || topic == Topic::end;
  halted_ = halted_ || ended_ || topic == Topic::halt;
  return std::move(letter->bytes);
}

bool Assistant::dismissed() {
  // No order comes before the crew is ready, so none is lost here.
  while (next_letter()) {
  }
  return halted_;
}

void Assistant::relay(const Survey& survey, const Identity& identity) {
  if (const std::string difference = identity.difference(Identity(wanted_identity_)); !difference.empty())
    throw Failure("it reads the job differently from rank 0: " + difference);
  const std::vector<TableLayout> tables = survey.tables();
  Crew crew(survey);
  relaying_ = true;
  RankClock::time_point next_tally;
  while (crew.present()) {
    while (const std::optional<std::string> letter = next_letter()) {
      Decoder in(*letter);
      const Topic topic = topic_of(in);
      if (topic == Topic::save) crew.save();
      if (topic != Topic::order) continue;
      const std::size_t worker = in.word();
      crew.assign(worker,
                  {{in.word(), in.word()}, in.word() != 0 ? std::optional(get_snapshot(in)) : std::nullopt});
    }
    if (halted_) crew.halt();
    const std::optional<Report> report = crew.wait(pause_of(link_, crew.waiting() ? 1ms : 20ms));
    if (report || RankClock::now() >= next_tally) {
      const Tally tally = crew.tally();
      link_.send(0, letter_on(Topic::tally).real(tally.points).real(tally.crossings).bytes);
      next_tally = RankClock::now() + 250ms;
    }
    if (report) link_.send(0, report_letter(*report, tables));
  }
}

void Assistant::serve(const std::function<void(const Plan&)>& work) {
  while (!ended_) {
    const std::optional<std::string> letter = next_letter();
    if (!letter) std::this_thread::sleep_for(pause_of(link_, 2ms));
    Decoder in(letter ? std::string_view(*letter) : "");
    if (!letter || topic_of(in) != Topic::plan) continue;
    try {
      const Plan plan = get_plan(in);
      wanted_identity_ = plan.attributes.at("identity");
      work(plan);
    } catch (const std::exception& error) {
      if (relaying_) throw;  // with orders in hand, which only the end of all ranks gives back
      // As a worker that no crew has, so that the foreman has nothing to take back.
      if (!halted_)
        link_.send(
            0, report_letter(
                   {.kind = Report::Kind::left, .worker = workers_per_rank - 1, .text = error.what()}, {}));
    }
    link_.send(0, letter_on(Topic::absent).bytes);
  }
  link_.send(0, letter_on(Topic::farewell).bytes);
  link_.close();
}

bool same_on_all_ranks(Link& link, const std::string& words) {
  const std::string own = letter_on(Topic::words).text(words).bytes;
  if (link.rank() != 0) {
    link.send(0, own);
    return true;
  }
  bool same = true;
  for (int heard = 1; heard < link.size();) {
    const std::optional<Letter> letter = link.receive();
    if (!letter) std::this_thread::sleep_for(200us);
    Decoder in(letter ? std::string_view(letter->bytes) : "");
    if (!letter || topic_of(in) != Topic::words) continue;
    same = same && letter->bytes == own;
    ++heard;
  }
  return same;
}

void end_ranks(Link& link, const std::function<bool()>& should_stop) {
  send_to_all(link, letter_on(Topic::end));
  const RankClock::time_point deadline = RankClock::now() + 5s;
  for (int gone = 1; gone < link.size();) {
    if (const std::optional<Letter> letter = link.receive()) {
      Decoder in(letter->bytes);
      gone += topic_of(in) == Topic::farewell ? 1 : 0;
    } else if (should_stop() && RankClock::now() > deadline) {
      return;
    } else {
      std::this_thread::sleep_for(1ms);
    }
  }
  link.close();
}

}  // namespace kamscan

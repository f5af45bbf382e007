#include "app/cli/signals.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "io/results/pending_file.hpp"

namespace kamscan::cli {
namespace {

std::atomic<bool> taking_stop_requests = false;
std::atomic<int> stop_signal = 0;

std::atomic<std::time_t> first_interrupt_time = 0;

/// Launchers such as timeout deliver one request twice, so a quick repeat is no second one.
bool is_second_interrupt() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::time_t milliseconds = 1000 * now.tv_sec + now.tv_nsec / 1'000'000;
  std::time_t first = 0;
  return !first_interrupt_time.compare_exchange_strong(first, milliseconds) && milliseconds - first > 500;
}

/// Only a person's second Ctrl-C cuts a stop short. Slurm and mpirun repeat their signals while a slow disk
/// takes the checkpoint, and send SIGKILL when they mean it.
void on_stop_signal(int number) {
  stop_signal = number;
  if (!taking_stop_requests || (number == SIGINT && is_second_interrupt())) end_by_signal();
}

}  // namespace

void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  struct sigaction action {};  // without SA_RESTART, so that a wait for standard input ends too
  action.sa_handler = on_stop_signal;
  sigemptyset(&action.sa_mask);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGUSR1, &action, nullptr);
  // Under nohup a hang-up must stay ignored.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
}

StopRequests::StopRequests() { taking_stop_requests = true; }

// A job that was asked to stop is about to say how it ended, which a repeat must not cut short.
StopRequests::~StopRequests() { taking_stop_requests = stop_requested(); }

bool stop_requested() { return stop_signal != 0; }

void end_by_signal() {
  const int number = stop_signal;
  remove_pending_files();
  std::signal(number, SIG_DFL);
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, number);
  pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
  std::raise(number);
  _exit(128 + number);  // the first process of a container is not ended by default actions
}

}  // namespace kamscan::cli

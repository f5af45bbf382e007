#include "cli/signals.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "io/pending_file.hpp"

namespace kamscan::cli {
namespace {

std::atomic<bool> taking_stop_requests = false;
std::atomic<int> stop_signal = 0;

void on_stop_signal(int number) {
  if (stop_signal.exchange(number) != 0 || !taking_stop_requests) end_by_signal();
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
  // Under nohup a hang-up must stay ignored.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
}

StopRequests::StopRequests() { taking_stop_requests = true; }

StopRequests::~StopRequests() { taking_stop_requests = false; }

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

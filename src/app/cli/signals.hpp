#pragma once

namespace kamscan::cli {

/// From here on SIGINT, SIGTERM, SIGUSR1 and SIGHUP remove unfinished files before they end the process, and
/// a closed pipe or a file size limit is an error of the write.
void handle_signals();

/// While one lives, those signals only ask the job to stop. A second SIGINT ends the process.
class StopRequests {
 public:
  StopRequests();
  StopRequests(const StopRequests&) = delete;
  StopRequests& operator=(const StopRequests&) = delete;
  ~StopRequests();
};

bool stop_requested();

/// Ends the process by the signal that asked for the stop, so that a shell loop round it ends too.
[[noreturn]] void end_by_signal();

}  // namespace kamscan::cli

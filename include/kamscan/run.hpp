#pragma once

#include <functional>
#include <string>

#include "kamscan/job.hpp"
#include "kamscan/result.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

struct Progress {
  /// What is being done, such as "orbits".
  std::string stage;
  /// The share of the stage that is done, from 0 to 1.
  double fraction = 0;
  /// Section crossings computed in this stage so far.
  double crossings = 0;
};

class SurveyDriver;

/// How a caller follows a job. Each member may be empty; each is called only on the caller's thread.
struct Observer {
  /// Called about ten times a second.
  std::function<void(const Progress&)> progress;
  /// Something the user should know now, such as which device is used and why. One that begins with
  /// "warning: " is shown even under --quiet.
  std::function<void(const std::string&)> note;
  /// Polled as often as `progress`. Returning true ends the job with Stopped.
  std::function<bool()> should_stop;
  /// Has no effect. It is here so that programs that name it still compile.
  SurveyDriver* driver = nullptr;
};

/// Runs a job and streams its tables into `sink`. Returns the closing summary, which is also the attribute
/// "summary". The option "output" is not used.
std::string run(const Job& job, Sink& sink, const Observer& observer = {});

/// Runs a job and keeps its tables in memory.
Result run(const Job& job, const Observer& observer = {});

/// Runs a job as the command line does: into the file that the option "output" names, or else as CSV to
/// standard output. A file gets a checkpoint, from which the same job goes on. Returns the closing summary.
std::string run_to_output(const Job& job, const Observer& observer = {});

/// The job of the run that left a checkpoint for this output, which `run_to_output` takes to its end.
Job unfinished_job(const std::filesystem::path& output);

/// Joins the results of all shards of a job into `output`. Returns the closing summary.
std::string merge(const std::vector<std::filesystem::path>& parts, const std::filesystem::path& output,
                  bool overwrite = false, const Observer& observer = {});

}  // namespace kamscan

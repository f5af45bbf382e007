#pragma once

#include <stdexcept>

namespace kamscan {

/// The job could not be finished: a device, a disk or a compiler failed. Exit status 1.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The job is wrong as given. The message names the cause and the fix. Exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The job was asked to stop before its end.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  Stopped() : std::runtime_error("stopped before the end") {}
};

/// The job has stopped, and can go on from its checkpoint. Exit status 75.
class Suspended : public Stopped {
 public:
  using Stopped::Stopped;
};

/// Whoever read standard output has gone, as after `| head`. Exit status 0, without a word.
class ClosedPipe : public Stopped {
 public:
  ClosedPipe() : Stopped("standard output was closed") {}
};

}  // namespace kamscan

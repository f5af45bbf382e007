#pragma once

#include <functional>
#include <utility>

#include "kamscan/error.hpp"

namespace kamscan {

/// While it lives, long reading on this thread can be stopped. Models and grids read a job's table of starts,
/// and have no observer to ask.
class StopCheck {
 public:
  explicit StopCheck(std::function<bool()> should_stop)
      : outer_(std::exchange(current(), std::move(should_stop))) {}
  StopCheck(const StopCheck&) = delete;
  StopCheck& operator=(const StopCheck&) = delete;
  ~StopCheck() { current() = std::move(outer_); }

  static void throw_if_asked() {
    if (current() && current()()) throw Stopped();
  }

 private:
  static std::function<bool()>& current() {
    thread_local std::function<bool()> should_stop;
    return should_stop;
  }

  std::function<bool()> outer_;
};

}  // namespace kamscan

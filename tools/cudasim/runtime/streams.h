// Streams. Work is queued and runs only when something waits for it, so a missing
// synchronisation shows as stale data.
#pragma once
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "abi.h"
#include "device.h"

namespace cudasim {

class Stream;
using StreamPtr = std::shared_ptr<Stream>;

// The moment a stream has finished its first `count` operations.
struct Mark {
  StreamPtr stream;
  u64 count = 0;

  bool reached() const;
  void run() const;   // runs what it depends on, and nothing else
  void wait() const;  // also fails if the device has faulted
  void poll() const;  // "not ready" once, then as wait(): polling loops end, single polls do not
};

class Stream : public std::enable_shared_from_this<Stream> {
 public:
  Stream(Device& owner, unsigned given_flags, int given_priority)
      : device(owner), flags(given_flags), priority(given_priority) {}

  Mark enqueue(std::function<void()> work, std::vector<Mark> after = {});
  Mark end() { return {shared_from_this(), issued_}; }
  Mark completion();  // of the legacy default stream, this includes the blocking streams

  Device& device;
  const unsigned flags;
  const int priority;

 private:
  friend struct Mark;
  struct Operation {
    std::function<void()> work;
    std::vector<Mark> after;
  };
  std::deque<Operation> queue_;
  u64 issued_ = 0, finished_ = 0, polled_ = 0;
};

cudaStream_t create_stream(Device& device, unsigned flags, int priority);
void destroy_stream(cudaStream_t handle);
void destroy_streams(const Device& device);
Stream& find_stream(cudaStream_t handle);

void run_device(const Device& device);
void run_all_devices();

}  // namespace cudasim

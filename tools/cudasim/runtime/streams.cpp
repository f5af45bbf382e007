#include "streams.h"

namespace cudasim {
namespace {

constexpr u64 kMaxQueued = 1024;

struct Streams {
  std::map<cudaStream_t, StreamPtr> created;
  std::map<int, StreamPtr> legacy;
  std::vector<StreamPtr> busy;  // those with queued work, even if destroyed since
  u64 next_handle = 0x100;
};

StreamPtr& made(StreamPtr& stream, Device& device) {
  if (!stream) stream = std::make_shared<Stream>(device, cudaStreamDefault, 0);
  return stream;
}

Stream& legacy_stream(Device& device) { return *made(global<Streams>().legacy[device.id], device); }

// Latest first: of all legal orders, the likeliest to expose a missing wait between streams.
std::vector<StreamPtr> busy_streams() {
  auto& busy = global<Streams>().busy;
  std::erase_if(busy, [](const StreamPtr& stream) { return stream->end().reached(); });
  return {busy.rbegin(), busy.rend()};
}

}  // namespace

bool Mark::reached() const { return !stream || stream->finished_ >= count; }

void Mark::run() const {
  while (!reached()) {
    const Stream::Operation operation = std::move(stream->queue_.front());
    stream->queue_.pop_front();
    for (const Mark& earlier : operation.after) earlier.run();
    if (operation.work && stream->device.sticky == cudaSuccess) operation.work();
    ++stream->finished_;
  }
}

void Mark::wait() const {
  run();
  if (stream) stream->device.check();
}

void Mark::poll() const {
  if (!reached() && stream->polled_ < count) {
    stream->polled_ = count;
    throw Failure{cudaErrorNotReady};
  }
  wait();
}

Mark Stream::enqueue(std::function<void()> work, std::vector<Mark> after) {
  // The legacy default stream and the blocking streams of its device wait for each other.
  const Stream* legacy = &legacy_stream(device);
  for (const StreamPtr& other : busy_streams()) {
    const bool blocking = !((flags | other->flags) & cudaStreamNonBlocking);
    if (blocking && &other->device == &device && (this == legacy) != (other.get() == legacy))
      after.push_back(other->end());
  }
  if (issued_ == finished_) global<Streams>().busy.push_back(shared_from_this());
  queue_.push_back({std::move(work), std::move(after)});
  ++issued_;

  const u64 may_wait = config().eager ? 0 : kMaxQueued;
  if (issued_ > may_wait) Mark{shared_from_this(), issued_ - may_wait}.run();
  return end();
}

Mark Stream::completion() { return this == &legacy_stream(device) ? enqueue(nullptr) : end(); }

cudaStream_t create_stream(Device& device, unsigned flags, int priority) {
  auto& all = global<Streams>();
  const auto handle = reinterpret_cast<cudaStream_t>(all.next_handle++);
  all.created[handle] = std::make_shared<Stream>(device, flags, priority);
  return handle;
}

void destroy_stream(cudaStream_t handle) {
  require(global<Streams>().created.erase(handle), cudaErrorInvalidResourceHandle);
}

void destroy_streams(const Device& device) {
  std::erase_if(global<Streams>().created,
                [&](const auto& entry) { return &entry.second->device == &device; });
}

Stream& find_stream(cudaStream_t handle) {
  if (handle == cudaStreamPerThread || (!handle && host_thread.per_thread_stream)) {
    // A plain pointer, so that it stays usable during static destruction.
    static thread_local std::map<int, StreamPtr>* own;
    if (!own) own = &global<std::deque<std::map<int, StreamPtr>>>().emplace_back();
    return *made((*own)[host_thread.device], current_device());
  }
  if (!handle || handle == cudaStreamLegacy) return legacy_stream(current_device());
  const auto found = global<Streams>().created.find(handle);
  if (found == global<Streams>().created.end())
    reject(cudaErrorInvalidResourceHandle, "use of a destroyed or invalid stream");
  return *found->second;
}

void run_device(const Device& device) {
  for (const StreamPtr& stream : busy_streams())
    if (&stream->device == &device) stream->end().run();
}

void run_all_devices() {
  for (const StreamPtr& stream : busy_streams()) stream->end().run();
}

}  // namespace cudasim

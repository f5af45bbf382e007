// Streams and events.
#include <algorithm>
#include <chrono>

#include "stats.h"
#include "streams.h"

namespace cudasim {
namespace {

using Clock = std::chrono::steady_clock;
constexpr int kHighestPriority = -5;

struct Event {
  Device* device;
  unsigned flags;
  Mark mark = {};
  std::shared_ptr<Clock::time_point> time = {};  // null until recorded
};

struct Events {
  std::map<cudaEvent_t, Event> created;
  u64 next_handle = 0x100;
};

Event& find_event(cudaEvent_t handle) {
  const auto found = global<Events>().created.find(handle);
  if (found == global<Events>().created.end())
    reject(cudaErrorInvalidResourceHandle, "use of a destroyed or invalid event");
  return found->second;
}

}  // namespace

extern "C" {

cudaError_t cudaStreamCreateWithPriority(cudaStream_t* stream, unsigned flags, int priority) {
  return api([&] {
    require(flags <= cudaStreamNonBlocking);
    out(stream) = create_stream(current_device(), flags, std::clamp(priority, kHighestPriority, 0));
  });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
  return cudaStreamCreateWithPriority(stream, flags, 0);
}

cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  return cudaStreamCreateWithFlags(stream, cudaStreamDefault);
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  return api([&] { destroy_stream(stream); });
}

cudaError_t cudaDeviceGetStreamPriorityRange(int* lowest, int* highest) {
  return api([&] {
    if (lowest) *lowest = 0;
    if (highest) *highest = kHighestPriority;
  });
}

cudaError_t cudaStreamGetFlags(cudaStream_t stream, unsigned* flags) {
  return api([&] { out(flags) = find_stream(stream).flags; });
}

cudaError_t cudaStreamGetPriority(cudaStream_t stream, int* priority) {
  return api([&] { out(priority) = find_stream(stream).priority; });
}

cudaError_t cudaStreamGetDevice(cudaStream_t stream, int* id) {
  return api([&] { out(id) = find_stream(stream).device.id; });
}

cudaError_t cudaStreamIsCapturing(cudaStream_t, cudaStreamCaptureStatus* status) {
  return api([&] { out(status) = cudaStreamCaptureStatusNone; });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return api([&] {
    const bool sleeps = current_device().flags & cudaDeviceScheduleBlockingSync;
    ++(sleeps ? host_stats().sleeping_waits : host_stats().spinning_waits);
    find_stream(stream).completion().wait();
  });
}

cudaError_t cudaStreamQuery(cudaStream_t stream) {
  return api([&] { find_stream(stream).end().poll(); });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
  return api([&] { find_stream(stream).enqueue(nullptr, {find_event(event).mark}); });
}

cudaError_t cudaLaunchHostFunc(cudaStream_t stream, cudaHostFn_t function, void* data) {
  return api([&] { find_stream(stream).enqueue([=] { function(data); }); });
}

cudaError_t cudaStreamAddCallback(cudaStream_t stream, cudaStreamCallback_t callback, void* data, unsigned) {
  return api([&] { find_stream(stream).enqueue([=] { callback(stream, cudaSuccess, data); }); });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags) {
  return api([&] {
    out(event) = reinterpret_cast<cudaEvent_t>(global<Events>().next_handle++);
    global<Events>().created.emplace(*event, Event{&current_device(), flags});
  });
}

cudaError_t cudaEventCreate(cudaEvent_t* event) { return cudaEventCreateWithFlags(event, cudaEventDefault); }

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  return api([&] { require(global<Events>().created.erase(event), cudaErrorInvalidResourceHandle); });
}

cudaError_t cudaEventRecord(cudaEvent_t handle, cudaStream_t stream_handle) {
  return api([&] {
    Event& event = find_event(handle);
    Stream& stream = find_stream(stream_handle);
    if (event.device != &stream.device)
      reject(cudaErrorInvalidResourceHandle, format("an event of device %d recorded in a stream of device %d",
                                                    event.device->id, stream.device.id));
    event.time = std::make_shared<Clock::time_point>();
    event.mark = stream.enqueue([time = event.time] { *time = Clock::now(); });
  });
}

cudaError_t cudaEventRecordWithFlags(cudaEvent_t event, cudaStream_t stream, unsigned) {
  return cudaEventRecord(event, stream);
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  return api([&] { find_event(event).mark.wait(); });
}

cudaError_t cudaEventQuery(cudaEvent_t event) {
  return api([&] { find_event(event).mark.poll(); });
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start_handle, cudaEvent_t end_handle) {
  return api([&] {
    const Event &start = find_event(start_handle), &end = find_event(end_handle);
    require(start.time && end.time && start.device == end.device &&
                !((start.flags | end.flags) & cudaEventDisableTiming),
            cudaErrorInvalidResourceHandle);
    require(end.mark.reached(), cudaErrorNotReady);
    start.mark.wait();
    out(milliseconds) = std::chrono::duration<float, std::milli>(*end.time - *start.time).count();
  });
}

}  // extern "C"

PER_THREAD(cudaStreamGetFlags, _ptsz);
PER_THREAD(cudaStreamGetPriority, _ptsz);
PER_THREAD(cudaStreamGetDevice, _ptsz);
PER_THREAD(cudaStreamIsCapturing, _ptsz);
PER_THREAD(cudaStreamSynchronize, _ptsz);
PER_THREAD(cudaStreamQuery, _ptsz);
PER_THREAD(cudaStreamWaitEvent, _ptsz);
PER_THREAD(cudaLaunchHostFunc, _ptsz);
PER_THREAD(cudaStreamAddCallback, _ptsz);
PER_THREAD(cudaEventRecord, _ptsz);
PER_THREAD(cudaEventRecordWithFlags, _ptsz);

}  // namespace cudasim

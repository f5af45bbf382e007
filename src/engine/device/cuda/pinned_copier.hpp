#pragma once

#include <cuda_runtime_api.h>

#include <algorithm>
#include <cstring>
#include <vector>

namespace kamscan {

/// Copies between ordinary memory and a GPU by way of a pinned buffer, since only copies of pinned memory
/// overlap another stream's launches. After the first error it does nothing until `wait` has returned that.
class PinnedCopier {
 public:
  explicit PinnedCopier(cudaStream_t stream) : stream_(stream) {}
  PinnedCopier(const PinnedCopier&) = delete;
  PinnedCopier& operator=(const PinnedCopier&) = delete;
  ~PinnedCopier() { cudaFreeHost(buffer_); }

  /// What goes to the host has arrived only after `wait`.
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    if (buffer_ == nullptr && error_ == cudaSuccess) error_ = cudaMallocHost(&buffer_, capacity);
    for (std::size_t done = 0; done < bytes && error_ == cudaSuccess;) {
      const std::size_t size = std::min(bytes - done, capacity - used_);
      char* pinned = static_cast<char*>(buffer_) + used_;
      char* target = static_cast<char*>(to) + done;
      const char* source = static_cast<const char*>(from) + done;
      if (kind == cudaMemcpyHostToDevice) {
        std::memcpy(pinned, source, size);
        error_ = cudaMemcpyAsync(target, pinned, size, kind, stream_);
      } else {
        error_ = cudaMemcpyAsync(pinned, source, size, kind, stream_);
        arrivals_.push_back({target, pinned, size});
      }
      done += size;
      used_ += size;
      if (used_ == capacity) error_ = wait();
    }
  }

  /// For all the work of the stream.
  [[nodiscard]] cudaError_t wait() {
    const cudaError_t waited = cudaStreamSynchronize(stream_);
    const cudaError_t error = error_ != cudaSuccess ? error_ : waited;
    if (error == cudaSuccess) {
      for (const auto& [to, from, size] : arrivals_) std::memcpy(to, from, size);
    }
    arrivals_.clear();
    used_ = 0;
    error_ = cudaSuccess;
    return error;
  }

 private:
  static constexpr std::size_t capacity = 8 << 20;
  struct Arrival {
    void* to;
    const void* from;
    std::size_t size;
  };

  cudaStream_t stream_;
  void* buffer_ = nullptr;
  std::size_t used_ = 0;
  std::vector<Arrival> arrivals_;
  cudaError_t error_ = cudaSuccess;
};

}  // namespace kamscan

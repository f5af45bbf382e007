// One mistake per argument. The driver checks the message; this checks the error code.
#include <cassert>
#include <cmath>
#include <functional>
#include <map>
#include <string>

#include "check.h"

__constant__ double table[4];

__global__ void poke(double* p, int i) { p[i] = 1; }
__global__ void read_table(double* p, int i) { *p = table[i]; }
__global__ void assert_positive(int i) { assert(i > 0); }
__global__ void trap() { __trap(); }
__global__ void vote(unsigned mask) { __syncwarp(mask); }
__global__ void unsupported(unsigned* p) { asm("dp4a.u32.u32 %0, %0, %0, %0;" : "+r"(*p)); }

__global__ void read_shared(double* p, int i) {
  __shared__ double values[8];
  values[threadIdx.x] = 1;
  *p = values[i];
}

__global__ void read_local(double* p, int i, int j) {
  double values[8];
  values[j] = 1;
  *p = values[i];
}

__global__ void deadlock() {
  if (threadIdx.x < 5)
    __syncwarp();
  else
    __syncthreads();
}

// Works by luck if lower threads run first.
__global__ void missing_barrier(double* p) {
  __shared__ double value;
  if (threadIdx.x == 0) value = *p;
  if (threadIdx.x == 63) *p = value;
}

__device__ __noinline__ int recurse(int* n) { return *n ? recurse(n) * *n + 1 : 0; }
__global__ void overflow(int* n) { *n = recurse(n); }

// The launch itself succeeds; the error comes at the next wait, and stays until a reset.
void faults_with(cudaError_t code) {
  void* p;
  OK(cudaGetLastError());
  EXPECT(cudaDeviceSynchronize(), code);
  EXPECT(cudaGetLastError(), code);
  EXPECT(cudaMalloc(&p, 8), code);
  OK(cudaDeviceReset());
  OK(cudaMalloc(&p, 8));
}

int main(int, char** argv) {
  const cudaError_t illegal = cudaErrorIllegalAddress;
  double *p, host[16] = {};
  cudaStream_t stream;
  OK(cudaMalloc(&p, 80));
  OK(cudaStreamCreate(&stream));
  const auto first = [&] {
    OK(cudaMemcpy(host, p, 8, cudaMemcpyDeviceToHost));
    return host[0];
  };
  const std::map<std::string, std::function<void()>> mistakes = {
      {"past_end", [&] { poke<<<1, 1>>>(p, 9), poke<<<1, 1>>>(p, 10), faults_with(illegal); }},
      {"before_start", [&] { poke<<<1, 1>>>(p, -1), faults_with(illegal); }},
      {"null", [&] { poke<<<1, 1>>>(nullptr, 0), faults_with(illegal); }},
      {"host_pointer", [&] { poke<<<1, 1>>>(host, 0), faults_with(illegal); }},
      {"after_free", [&] { cudaFree(p), poke<<<1, 1>>>(p, 0), faults_with(illegal); }},
      {"other_memory", [&] { cudaSetDevice(1), poke<<<1, 1>>>(p, 0), faults_with(illegal); }},
      {"constant", [&] { read_table<<<1, 1>>>(p, 4), faults_with(illegal); }},
      {"shared", [&] { read_shared<<<1, 1>>>(p, 8), faults_with(illegal); }},
      {"local", [&] { read_local<<<1, 1>>>(p, 8, 0), faults_with(illegal); }},
      {"stack", [&] { overflow<<<1, 1>>>((int*)p), faults_with(illegal); }},
      {"misaligned",
       [&] { poke<<<1, 1>>>((double*)((char*)p + 4), 0), faults_with(cudaErrorMisalignedAddress); }},
      {"assert", [&] { assert_positive<<<1, 1>>>(0), faults_with(cudaErrorAssert); }},
      {"trap", [&] { trap<<<1, 1>>>(), faults_with(cudaErrorLaunchFailure); }},
      {"deadlock", [&] { deadlock<<<1, 64>>>(), faults_with(cudaErrorLaunchFailure); }},
      {"mask", [&] { vote<<<1, 32>>>(0xffff), faults_with(cudaErrorIllegalInstruction); }},
      {"other_stream",
       [&] {
         cudaSetDevice(1), poke<<<1, 1, 0, stream>>>(p, 0);
         EXPECT(cudaGetLastError(), cudaErrorInvalidResourceHandle);
       }},
      {"dead_stream",
       [&] {
         cudaStreamDestroy(stream);
         EXPECT(cudaStreamSynchronize(stream), cudaErrorInvalidResourceHandle);
       }},
      {"long_copy", [&] { EXPECT(cudaMemcpy(p, host, 88, cudaMemcpyHostToDevice), cudaErrorInvalidValue); }},
      {"wrong_direction",
       [&] { EXPECT(cudaMemcpy(host, p, 8, cudaMemcpyHostToDevice), cudaErrorInvalidValue); }},
      {"double_free",
       [&] {
         OK(cudaFree(p));
         EXPECT(cudaFree(p), cudaErrorInvalidValue);
       }},
      {"uninitialised",
       [&] {
         CHECK(std::isnan(first()));
         read_shared<<<1, 1>>>(p, 1);
         CHECK(std::isnan(first()));
         read_local<<<1, 1>>>(p, 1, 0);
         CHECK(std::isnan(first()));
       }},
      {"missing_barrier",
       [&] {
         poke<<<1, 1>>>(p, 0), missing_barrier<<<1, 64>>>(p);
         CHECK(std::isnan(first()));
       }},
      {"host_dereference", [&] { std::printf("%f\n", p[1]); }},
      {"leak", [] {}},
      {"instruction", [&] { unsupported<<<1, 1>>>((unsigned*)p); }},
      {"call", [&] { cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal); }},
  };
  mistakes.at(argv[1])();
}

// Thrust algorithms against their standard-library counterparts, at sizes of one and many blocks.
#include <thrust/binary_search.h>
#include <thrust/copy.h>
#include <thrust/count.h>
#include <thrust/device_vector.h>
#include <thrust/extrema.h>
#include <thrust/gather.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/partition.h>
#include <thrust/reduce.h>
#include <thrust/remove.h>
#include <thrust/scan.h>
#include <thrust/sequence.h>
#include <thrust/sort.h>
#include <thrust/transform.h>
#include <thrust/transform_reduce.h>
#include <thrust/unique.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "check.h"

struct Square {
  __host__ __device__ double operator()(double x) const { return x * x; }
};
struct Positive {
  __host__ __device__ bool operator()(double x) const { return x > 0; }
};
struct ByMagnitude {
  __host__ __device__ bool operator()(double a, double b) const { return fabs(a) < fabs(b); }
};

using Doubles = thrust::device_vector<double>;
using Ints = thrust::device_vector<int>;

template <class T>
std::vector<T> host(const thrust::device_vector<T>& device) {
  std::vector<T> values(device.size());
  thrust::copy(device.begin(), device.end(), values.begin());
  return values;
}

template <class Policy>
void reductions(Policy on, const std::vector<double>& h) {
  const Doubles d(h);
  Doubles squares(h.size());
  std::vector<double> want(h.size());
  thrust::transform(on, d.begin(), d.end(), squares.begin(), Square{});
  std::transform(h.begin(), h.end(), want.begin(), Square{});
  CHECK(host(squares) == want);
  CHECK(thrust::reduce(on, d.begin(), d.end()) == std::accumulate(h.begin(), h.end(), 0.0));
  CHECK(thrust::transform_reduce(on, d.begin(), d.end(), Square{}, 0.0, cuda::std::plus<double>()) ==
        std::accumulate(want.begin(), want.end(), 0.0));
  CHECK(thrust::min_element(on, d.begin(), d.end()) - d.begin() ==
        std::min_element(h.begin(), h.end()) - h.begin());
  CHECK(thrust::max_element(on, d.begin(), d.end()) - d.begin() ==
        std::max_element(h.begin(), h.end()) - h.begin());
  CHECK(thrust::count_if(on, d.begin(), d.end(), Positive{}) ==
        std::count_if(h.begin(), h.end(), Positive{}));
}

template <class Policy>
void scans(Policy on, const std::vector<double>& h) {
  const Doubles d(h);
  Doubles out(h.size());
  std::vector<double> want(h.size());
  thrust::inclusive_scan(on, d.begin(), d.end(), out.begin());
  std::inclusive_scan(h.begin(), h.end(), want.begin());
  CHECK(host(out) == want);
  thrust::exclusive_scan(on, d.begin(), d.end(), out.begin(), 7.0);
  std::exclusive_scan(h.begin(), h.end(), want.begin(), 7.0);
  CHECK(host(out) == want);
}

template <class Policy>
void selections(Policy on, const std::vector<double>& h) {
  Doubles d(h), out(h.size());
  std::vector<double> want(h.size());
  out.erase(thrust::copy_if(on, d.begin(), d.end(), out.begin(), Positive{}), out.end());
  want.erase(std::copy_if(h.begin(), h.end(), want.begin(), Positive{}), want.end());
  CHECK(host(out) == want);

  want = h;
  thrust::stable_partition(on, d.begin(), d.end(), Positive{});
  std::stable_partition(want.begin(), want.end(), Positive{});
  CHECK(host(d) == want);
  d.erase(thrust::remove_if(on, d.begin(), d.end(), Positive{}), d.end());
  want.erase(std::remove_if(want.begin(), want.end(), Positive{}), want.end());
  CHECK(host(d) == want);
}

template <class Policy>
void sorts(Policy on, const std::vector<double>& h) {
  Doubles d(h);
  std::vector<double> want = h;
  thrust::stable_sort(on, d.begin(), d.end(), ByMagnitude{});  // merge sort
  std::stable_sort(want.begin(), want.end(), ByMagnitude{});
  CHECK(host(d) == want);
  thrust::sort(on, d.begin(), d.end());  // radix sort
  std::sort(want.begin(), want.end());
  CHECK(host(d) == want);
  CHECK(thrust::lower_bound(on, d.begin(), d.end(), 3.0) - d.begin() ==
        std::lower_bound(want.begin(), want.end(), 3.0) - want.begin());
  d.erase(thrust::unique(on, d.begin(), d.end()), d.end());
  want.erase(std::unique(want.begin(), want.end()), want.end());
  CHECK(host(d) == want);
}

template <class Policy>
void keyed(Policy on, const std::vector<double>& h) {
  const std::vector<int> h_keys(h.begin(), h.end());
  Ints keys(h_keys), order(h.size());
  thrust::sequence(on, order.begin(), order.end());
  thrust::sort_by_key(on, keys.begin(), keys.end(), order.begin());
  std::vector<int> h_order(h.size());
  std::iota(h_order.begin(), h_order.end(), 0);
  std::stable_sort(h_order.begin(), h_order.end(), [&](int a, int b) { return h[a] < h[b]; });
  CHECK(host(order) == h_order);

  const Doubles d(h);
  Doubles values(h.size()), sums(h.size());
  Ints groups(h.size());
  thrust::gather(on, order.begin(), order.end(), d.begin(), values.begin());
  const auto ends =
      thrust::reduce_by_key(on, keys.begin(), keys.end(), values.begin(), groups.begin(), sums.begin());
  groups.erase(ends.first, groups.end());
  sums.erase(ends.second, sums.end());
  std::vector<int> want_groups;
  std::vector<double> want_sums;
  for (int i : h_order) {
    if (want_groups.empty() || want_groups.back() != h_keys[i]) {
      want_groups.push_back(h_keys[i]);
      want_sums.push_back(0);
    }
    want_sums.back() += h[i];
  }
  CHECK(host(groups) == want_groups);
  CHECK(host(sums) == want_sums);
}

int main() {
  cudaStream_t stream;
  OK(cudaStreamCreate(&stream));
  std::mt19937 random(1);
  for (size_t n : {1, 33, 1000, 50021}) {
    std::vector<double> h(n);  // whole numbers, so that sums do not depend on their order
    for (double& x : h) x = double(random() % 2001) - 1000;
    for (cudaStream_t s : {cudaStream_t{}, stream}) {
      const auto on = thrust::cuda::par.on(s);
      reductions(on, h);
      scans(on, h);
      selections(on, h);
      sorts(on, h);
      keyed(on, h);
    }
    const Doubles d(h);
    CHECK(thrust::reduce(d.begin(), d.end()) == std::accumulate(h.begin(), h.end(), 0.0));
    CHECK(d[n - 1] == h[n - 1]);
  }
  OK(cudaStreamDestroy(stream));
}

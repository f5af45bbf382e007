#include "runs/scheduler/snapshot.hpp"

#include <algorithm>

namespace kamscan {
namespace {

template <class AnyBatch>
auto arrays_of(AnyBatch& batch) {
  using Byte = std::conditional_t<std::is_const_v<AnyBatch>, const char, char>;
  const auto bytes = [](auto& array) {
    return std::span(reinterpret_cast<Byte*>(array.data()), std::span(array).size_bytes());
  };
  return std::array{bytes(batch.orbits), bytes(batch.values), bytes(batch.kept)};
}

std::uint64_t fingerprint(const Kernel& kernel) { return kernel.digest + sizeof(Orbit); }

}  // namespace

Snapshot Snapshot::part(Range inner) const {
  Snapshot piece{inner, fingerprint, inner.count, progress, {}, {}};
  piece.effort.steps = (effort.steps + orbits - 1) / orbits * inner.count;
  piece.effort.slots = (effort.slots + orbits - 1) / orbits * inner.count;
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const std::size_t each = arrays[i].size() / orbits;
    piece.arrays[i] = arrays[i].substr((inner.first - range.first) * each, inner.count * each);
  }
  return piece;
}

Snapshot take_snapshot(Range range, const Batch& batch) {
  const double progress = batch.count_orbits().progress / static_cast<double>(batch.size());
  Snapshot snapshot{range, fingerprint(batch.kernel()), batch.size(), progress, batch.effort, {}};
  const auto arrays = arrays_of(batch);
  for (std::size_t i = 0; i < arrays.size(); ++i)
    snapshot.arrays[i].assign(arrays[i].data(), arrays[i].size());
  return snapshot;
}

bool restore_snapshot(const Snapshot& snapshot, Batch& batch) {
  const auto arrays = arrays_of(batch);
  const auto same_size = [](const auto& a, const auto& b) { return a.size() == b.size(); };
  if (!std::ranges::equal(arrays, snapshot.arrays, same_size) ||
      snapshot.fingerprint != fingerprint(batch.kernel())) {
    return false;
  }
  for (std::size_t i = 0; i < arrays.size(); ++i) std::ranges::copy(snapshot.arrays[i], arrays[i].begin());
  batch.effort = snapshot.effort;
  batch.orbit_counts = batch.count_orbits();
  return true;
}

}  // namespace kamscan

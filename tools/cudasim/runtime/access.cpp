// The checks behind a kernel's memory accesses.
#include "grid.h"

namespace cudasim {
namespace {

[[noreturn]] void access_fault(SimThread* t, cudaError_t code, const char* site, u32 size,
                               std::string problem) {
  thread_of(t).grid->fault(thread_of(t), code,
                           std::move(problem.insert(0, format("%s, %u bytes: ", site, size))));
}

}  // namespace

extern "C" void sim_bad_access(SimThread* t, u64 offset, u32 size, u64 limit, const char* site) {
  if (offset < limit && offset % size)
    access_fault(t, cudaErrorMisalignedAddress, site, size, format("offset %lu is misaligned", offset));
  access_fault(t, cudaErrorIllegalAddress, site, size,
               format("offset %ld is outside the %lu bytes of that memory space", s64(offset), limit));
}

extern "C" void* sim_lookup(SimThread* t, u64 address, u32 size, int write, const char* site) {
  const Device& device = thread_of(t).grid->launch.device;
  const Allocation* found = find_allocation(address).get();
  const auto fail = [&](cudaError_t code, const char* problem) {
    access_fault(t, code, site, size, problem + describe_address(address));
  };
  if (!found || address + size > found->address + found->size)
    fail(cudaErrorIllegalAddress, "illegal address: ");
  if (address % size) fail(cudaErrorMisalignedAddress, "misaligned: ");
  if (write && found->kind == Kind::constant) fail(cudaErrorIllegalAddress, "read-only: ");
  if (found->on_device() && found->device != device.id && !device.peers.count(found->device))
    fail(cudaErrorIllegalAddress, "another device's memory, without peer access: ");

  // The fast path tests the alignment of offsets, so a span must start at an aligned address.
  const u64 skipped = -found->address % 32, usable = found->size - std::min(skipped, found->size);
  t->spans[SIM_SPAN_INDEX(address)] = {found->address + skipped, usable,
                                       found->kind == Kind::constant ? 0 : usable, found->host + skipped};
  return found->at(address);
}

extern "C" void* sim_generic(SimThread* t, u64 address, u32 size, int write, const char* site) {
  u64* counts = thread_of(t).grid->stats.counts;
  const auto within = [&](const u8* start, u64 limit) {
    const u64 offset = address - reinterpret_cast<u64>(start);
    if (offset < limit && (offset + size > limit || offset & (size - 1)))
      sim_bad_access(t, offset, size, limit, site);
    return offset < limit;
  };
  void* same = reinterpret_cast<void*>(address);
  if (within(t->local, t->local_size)) return ++counts[SIM_LOCAL], same;
  if (within(t->shared, t->shared_size)) return ++counts[SIM_SHARED], same;
  if (!write && within(t->params, t->params_size)) return same;
  if (address - u64(t->local) < Stack::kLocalSize)
    sim_bad_access(t, address - u64(t->local), size, t->local_size, site);

  ++counts[SIM_GLOBAL];
  const SimSpan& span = t->spans[SIM_SPAN_INDEX(address)];
  const u64 offset = address - span.address, limit = write ? span.writable : span.readable;
  if (offset < limit && offset + size <= limit && !(offset & (size - 1))) return span.host + offset;
  return sim_lookup(t, address, size, write, site);
}

extern "C" u8* sim_enter(SimThread* t, u32 frame_size, u32 align) {
  const u64 start = (t->local_size + align - 1) & -u64(align);
  const u64 native_left = u64(__builtin_frame_address(0)) - u64(t->local);
  if (start + frame_size > Stack::kLocalSize || native_left < 2 * Stack::kLocalSize)
    thread_of(t).grid->fault(thread_of(t), cudaErrorIllegalAddress, "stack overflow");
  t->local_size = start + frame_size;
  poison(t->local + start, frame_size);
  return t->local + start;
}

}  // namespace cudasim

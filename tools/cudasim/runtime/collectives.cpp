// Block barriers and warp collectives. Threads that have exited are not waited for.
#include <algorithm>

#include "grid.h"

namespace cudasim {
namespace {

// Visits lanes in the order that, once they are woken, makes the lowest run first (or last).
template <class Visit>
void for_lanes(Warp& warp, u32 lanes, Visit visit) {
  const bool reverse = config().reverse;
  while (lanes) {
    const int lane = reverse ? __builtin_ctz(lanes) : 31 - __builtin_clz(lanes);
    lanes ^= 1u << lane;
    visit(warp.lanes[lane]);
  }
}

template <class Test>
u32 lanes_where(Warp& warp, u32 lanes, Test test) {
  u32 found = 0;
  for_lanes(warp, lanes, [&](Thread& lane) { found |= u32(test(lane)) << lane.laneid; });
  return found;
}

// `running` is the thread that completes the rendezvous and so is awake already, if any.
void wake_lanes(Warp& warp, u32 lanes, const Thread* running) {
  u64 time = 0;
  for_lanes(warp, lanes, [&](Thread& lane) { time = std::max(time, lane.clock()); });
  for_lanes(warp, lanes, [&](Thread& lane) {
    lane.advance_to(time);
    if (&lane != running) lane.grid->wake(lane);
  });
}

// Signed values arrive sign-extended and unsigned ones zero-extended, so s64 orders both.
s64 combine(u32 kind, s64 a, s64 b) {
  switch (kind) {
    case SIM_REDUX_ADD:
      return a + b;
    case SIM_REDUX_MIN:
      return std::min(a, b);
    case SIM_REDUX_MAX:
      return std::max(a, b);
    case SIM_REDUX_AND:
      return a & b;
    case SIM_REDUX_OR:
      return a | b;
    default:
      return a ^ b;
  }
}

// Completes the collective `member` is in, if every live lane of its mask has arrived.
bool try_collective(Warp& warp, const Thread& member, const Thread* running) {
  const u32 group = member.mask & warp.live, kind = member.kind;
  if (group & ~warp.waiting) return false;
  if (lanes_where(warp, group, [&](Thread& lane) { return lane.kind != kind || lane.mask != member.mask; }))
    return false;

  u64 common = member.value;
  if (kind == SIM_BALLOT) common = lanes_where(warp, group, [](Thread& lane) { return lane.value != 0; });
  if (kind >= SIM_REDUX_ADD)
    for_lanes(warp, group ^ 1u << member.laneid, [&](Thread& lane) {
      common = combine(kind, static_cast<s64>(common), static_cast<s64>(lane.value));
    });
  for_lanes(warp, group, [&](Thread& lane) {
    u32 result = common;
    if (kind == SIM_SHUFFLE) result = group >> lane.source & 1 ? warp.lanes[lane.source].value : SIM_POISON;
    if (kind == SIM_MATCH)
      result = lanes_where(warp, group, [&](Thread& other) { return other.value == lane.value; });
    lane.result = static_cast<u64>(group) << 32 | result;
  });
  warp.waiting &= ~group;
  wake_lanes(warp, group, running);
  return true;
}

void try_barrier(const Block& block, Barrier& barrier) {
  if (barrier.arrived < (barrier.expected ? std::min(barrier.expected, block.live) : block.live)) return;
  // Whatever the order of arrival, threads leave in the order they started in.
  std::sort(barrier.waiters.begin(), barrier.waiters.end());
  if (!config().reverse) std::reverse(barrier.waiters.begin(), barrier.waiters.end());
  for (Thread* waiter : barrier.waiters) {
    waiter->result = static_cast<u64>(barrier.arrived) << 32 | barrier.votes;
    waiter->advance_to(barrier.time);
    waiter->grid->wake(*waiter);
  }
  barrier.waiters.clear();
  barrier.arrived = barrier.votes = 0;
}

}  // namespace

void release_waiters(Block& block, Warp& warp) {
  for_lanes(warp, warp.waiting, [&](Thread& lane) { try_collective(warp, lane, nullptr); });
  for (Barrier& barrier : block.barriers)
    if (barrier.arrived) try_barrier(block, barrier);
}

extern "C" u64 sim_warp(SimThread* t, u32 kind, u32 mask, u64 value, u32 source, const char* site) {
  Thread& self = thread_of(t);
  Warp& warp = self.block->warps[self.warpid];
  if (!(mask >> self.laneid & 1))
    self.grid->fault(self, cudaErrorIllegalInstruction,
                     format("%s: mask %#x omits the calling lane", site, mask));
  self.site = site, self.kind = kind, self.mask = mask, self.value = value, self.source = source;
  warp.waiting |= 1u << self.laneid;
  if (!try_collective(warp, self, &self)) self.grid->block(self);
  return self.result;
}

extern "C" u64 sim_barrier(SimThread* t, u32 id, u32 count, int wait, int predicate, const char* site) {
  Thread& self = thread_of(t);
  if (id >= 16 || count % 32) sim_trap(t, site);
  Barrier& barrier = self.block->barriers[id];
  barrier.expected = count;
  barrier.arrived += 1;
  barrier.votes += predicate;
  barrier.time = std::max(barrier.time, self.clock());
  self.site = site;
  if (wait) barrier.waiters.push_back(&self);
  try_barrier(*self.block, barrier);
  if (wait) self.grid->block(self);
  return self.result;
}

// The first lane to arrive lets the others run; those that reach the same place are "active".
extern "C" u32 sim_activemask(SimThread* t, u32 place) {
  Thread& self = thread_of(t);
  Warp& warp = self.block->warps[self.warpid];
  const auto here = [&](Thread& lane) { return lane.place == place; };
  const bool first = !lanes_where(warp, warp.gathering, here);
  self.place = place;
  warp.gathering |= 1u << self.laneid;
  if (first) {
    self.grid->yield(self);
    const u32 group = lanes_where(warp, warp.gathering, here);
    for_lanes(warp, group, [&](Thread& lane) { lane.result = group; });
    warp.gathering &= ~group;
    wake_lanes(warp, group, &self);
  } else {
    self.grid->block(self);
  }
  return self.result;
}

}  // namespace cudasim

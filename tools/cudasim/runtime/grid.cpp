#include "grid.h"

#include <xmmintrin.h>

#include <cstring>

namespace cudasim {
namespace {

void set_xyz(u32* to, dim3 size) { to[0] = size.x, to[1] = size.y, to[2] = size.z; }

dim3 unflatten(u64 index, dim3 size) {
  return dim3(index % size.x, index / size.x % size.y, index / size.x / size.y);
}

std::string xyz(const u32* v) { return format("(%u,%u,%u)", v[0], v[1], v[2]); }

void thread_main(void* argument) {
  Thread& thread = *static_cast<Thread*>(argument);
  thread.grid->launch.kernel.loaded->entry(&thread);
  thread.grid->exit(thread);
}

}  // namespace

Grid::Grid(Launch& wanted)
    : launch(wanted),
      stats(stats_of(launch.kernel.name)),
      hits_(launch.kernel.code().block_count),
      blocks_(static_cast<u64>(launch.grid.x) * launch.grid.y * launch.grid.z) {
  for (int sm = 0; sm < config().multiprocessors; ++sm)
    for (int i = 0; i < launch.blocks_per_sm; ++i) vacancies_.emplace(i, sm);
  if (launch.cooperative) {
    workspace_ = allocate(Kind::device, launch.device, 8, true);
    std::memset(workspace_->host, 0, 8);
  }
}

Grid::~Grid() {
  for (Block& block : resident_)
    for (Thread& thread : block.threads) thread.stack.release();
  if (workspace_) release(workspace_);

  stats.code = launch.kernel.loaded;
  ++stats.launches;
  for (size_t block = 0; block < hits_.size(); ++block)
    for (int c = 0; c < SIM_COUNTERS; ++c) stats.counts[c] += hits_[block] * stats.code->block_mix[block][c];
}

void Grid::run() {
  const unsigned host_mode = _mm_getcsr();  // the program may flush denormals or trap on NaNs
  _mm_setcsr(_MM_MASK_MASK);
  while (Thread* thread = next_thread()) {
    resume(*thread);
    if (fault_code_ != cudaSuccess) break;
    if (thread->finished) retire(*thread);
  }
  _mm_setcsr(host_mode);
  if (fault_code_ == cudaSuccess && !resident_.empty()) report_deadlock();
  if (fault_code_ != cudaSuccess)
    raise_sticky(launch.device, fault_code_,
                 "kernel " + demangle(launch.kernel.name) + ", " + fault_message_);
}

Thread* Grid::next_thread() {
  if (ready_.empty() && started_ < blocks_ && !vacancies_.empty()) start_block();
  Thread* next = nullptr;
  if (!ready_.empty()) {
    next = ready_.back();
    ready_.pop_back();
  } else if (!timed_.empty()) {
    next = std::get<Thread*>(timed_.top());
    timed_.pop();
  }
  return next;
}

void Grid::start_block() {
  const SimKernel& code = launch.kernel.code();
  const auto [time, sm] = vacancies_.top();
  vacancies_.pop();
  const u32 count = launch.block.x * launch.block.y * launch.block.z;
  Block& block = resident_.emplace_front();
  block.position = resident_.begin();
  block.live = count;

  Thread common = {};
  common.shared_size =
      launch.dynamic_shared ? code.dynamic_shared_offset + launch.dynamic_shared : code.static_shared;
  block.shared.resize(common.shared_size / sizeof block.shared[0] + 1);
  common.shared = reinterpret_cast<u8*>(block.shared.data());
  poison(common.shared, common.shared_size);
  common.hits = hits_.data();
  common.symbols = launch.symbols.data();
  common.spans = spans;
  common.params = launch.params.data();
  common.params_size = launch.params.size();
  set_xyz(common.ntid, launch.block);
  set_xyz(common.nctaid, launch.grid);
  set_xyz(common.ctaid, unflatten(started_++, launch.grid));
  common.smid = sm;
  common.nsmid = config().multiprocessors;
  common.dynamic_smem_size = launch.dynamic_shared;
  common.grid_workspace = workspace_ ? workspace_->address : 0;
  common.grid = this;
  common.block = &block;
  common.idle = time;

  block.threads.assign(count, common);
  for (u32 i = 0; i < count; ++i) {
    Thread& thread = block.threads[i];
    set_xyz(thread.tid, unflatten(i, launch.block));
    thread.laneid = i % 32;
    thread.warpid = i / 32;
    if (thread.laneid == 0) block.warps.push_back({&thread, count - i < 32 ? (1u << (count - i)) - 1 : ~0u});
    wake(block.threads[config().reverse ? i : count - 1 - i]);
  }
  stats.threads += count;
}

void Grid::resume(Thread& thread) {
  if (!thread.stack.base) {
    thread.stack = Stack::acquire();
    thread.local = thread.stack.base;
    thread.context = thread.stack.prepare(thread_main, &thread);
  }
  cudasim_switch(&scheduler_, thread.context);
}

void Grid::retire(Thread& thread) {
  thread.stack.release();
  Block& block = *thread.block;
  Warp& warp = block.warps[thread.warpid];
  warp.live &= ~(1u << thread.laneid);
  if (--block.live) return release_waiters(block, warp);

  u64 end = 0, busiest = 0;
  for (const Thread& t : block.threads) {
    end = std::max(end, t.clock());
    busiest = std::max(t.laneid ? busiest : 0, t.executed);
    if (t.laneid == 31 || &t == &block.threads.back()) stats.lane_slots += 32 * busiest;
  }
  vacancies_.emplace(end, thread.smid);
  resident_.erase(block.position);
}

void Grid::yield(Thread& thread) {
  timed_.emplace(thread.clock(), arrivals_++, &thread);
  block(thread);
}

void Grid::exit(Thread& thread) {
  thread.finished = true;
  block(thread);
  __builtin_unreachable();
}

void Grid::fault(Thread& thread, cudaError_t code, std::string message) {
  fault_code_ = code;
  fault_message_ =
      std::move(message.insert(0, "block " + xyz(thread.ctaid) + " thread " + xyz(thread.tid) + ": "));
  exit(thread);
}

void Grid::report_deadlock() {
  const Block& block = resident_.back();
  std::map<std::string, int> waiting;
  for (const Thread& thread : block.threads)
    if (!thread.finished) ++waiting[thread.site];
  fault_code_ = cudaErrorLaunchFailure;
  fault_message_ = "block " + xyz(block.threads[0].ctaid) + ": deadlock";
  for (const auto& [site, count] : waiting)
    fault_message_ += format("; %d threads wait at %s", count, site.c_str());
}

extern "C" void sim_yield(SimThread* t) { thread_of(t).grid->yield(thread_of(t)); }
extern "C" void sim_exit(SimThread* t) { thread_of(t).grid->exit(thread_of(t)); }
extern "C" u64 sim_clock(SimThread* t) { return thread_of(t).clock(); }

extern "C" void sim_trap(SimThread* t, const char* site) {
  thread_of(t).grid->fault(thread_of(t), cudaErrorLaunchFailure, format("trapped in %s", site));
}

}  // namespace cudasim

// Runs one launch. Threads are fibers that run until they wait at a barrier or collective, or
// reach an atomic or volatile access. Those accesses happen in order of the instructions their
// threads have executed, so a work queue is shared out as if all threads ran at the same pace.
#pragma once
#include <list>
#include <queue>
#include <vector>

#include "fiber.h"
#include "modules.h"
#include "stats.h"

namespace cudasim {

struct Launch {
  Kernel& kernel;
  Device& device;
  dim3 grid, block;
  size_t dynamic_shared;
  int blocks_per_sm;
  bool cooperative;
  std::vector<u8> params;
  std::vector<SimSymbol> symbols;
};

struct Block;
class Grid;

struct Thread : SimThread {
  Grid* grid;
  Block* block;
  Stack stack;
  void* context;
  u64 idle;  // instructions' worth of time spent waiting
  bool finished;
  // The barrier or collective the thread waits at.
  const char* site;
  u32 kind, mask, source, place;
  u64 value, result;

  u64 clock() const { return executed + idle; }
  void advance_to(u64 time) { idle += time > clock() ? time - clock() : 0; }
};

struct Warp {
  Thread* lanes;
  u32 live;           // lanes that have not exited
  u32 waiting = 0;    // lanes inside a collective
  u32 gathering = 0;  // lanes inside activemask
};

struct Barrier {
  u32 expected = 0;  // 0 for the whole block
  u32 arrived = 0, votes = 0;
  u64 time = 0;
  std::vector<Thread*> waiters;
};

struct Block {
  std::vector<Thread> threads;
  std::vector<Warp> warps;
  std::vector<__uint128_t> shared;
  Barrier barriers[16];
  u32 live;
  std::list<Block>::iterator position;
};

class Grid {
 public:
  explicit Grid(Launch& wanted);
  ~Grid();
  void run();

  void block(Thread& thread) { cudasim_switch(&thread.context, scheduler_); }
  void wake(Thread& thread) { ready_.push_back(&thread); }
  void yield(Thread& thread);
  [[noreturn]] void exit(Thread& thread);
  [[noreturn]] void fault(Thread& thread, cudaError_t code, std::string message);

  Launch& launch;
  Stats& stats;
  SimSpan spans[SIM_SPANS] = {};

 private:
  template <class T>
  using EarliestFirst = std::priority_queue<T, std::vector<T>, std::greater<T>>;

  Thread* next_thread();
  void start_block();
  void resume(Thread& thread);
  void retire(Thread& thread);
  void report_deadlock();

  std::list<Block> resident_;
  std::vector<Thread*> ready_;                          // newest first, which is kind to caches
  EarliestFirst<std::tuple<u64, u64, Thread*>> timed_;  // clock, then arrival
  EarliestFirst<std::pair<u64, u32>> vacancies_;        // since when, and on which SM
  std::vector<u64> hits_;
  u64 blocks_, started_ = 0, arrivals_ = 0;
  AllocationPtr workspace_;
  void* scheduler_ = nullptr;
  cudaError_t fault_code_ = cudaSuccess;
  std::string fault_message_;
};

inline Thread& thread_of(SimThread* t) { return *static_cast<Thread*>(t); }

// Completes the barriers and collectives that were waiting only for a thread that has exited.
void release_waiters(Block& block, Warp& warp);

}  // namespace cudasim

#include "memory.h"

#include <signal.h>
#include <sys/mman.h>

#include <cstring>
#include <deque>

namespace cudasim {
namespace {

constexpr u64 kAlignment = 256;  // all that cudaMalloc promises, so all that it gives here
constexpr u64 kGuard = 1 << 20;
constexpr size_t kQuarantine = 4096;

struct Heap {
  std::map<u64, AllocationPtr> by_address;
  std::deque<AllocationPtr> freed;  // their addresses stay reserved, to expose later use
};

u64 reserved_size(u64 size) { return size + kAlignment + 2 * kGuard; }
u64 reserved_start(const Allocation& a) { return a.address - kAlignment - kGuard; }
bool is_counted(const Allocation& a) { return a.on_device() && !a.is_variable; }

struct sigaction previous_segv;

// Explains the crash, then lets it happen again under the previous handler.
void on_segv(int, siginfo_t* info, void*) {
  const AllocationPtr near = find_near(reinterpret_cast<u64>(info->si_addr));
  if (near && near->on_device())
    say("host code dereferenced a device pointer: " + describe_address(reinterpret_cast<u64>(info->si_addr)));
  sigaction(SIGSEGV, &previous_segv, nullptr);
  if (info->si_code <= 0) raise(SIGSEGV);  // sent by a process, so it would not recur
}

u64 reserve_device_address(u64 size) {
  [[maybe_unused]] static const int installed = [] {
    struct sigaction action = {};
    action.sa_sigaction = on_segv;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    return sigaction(SIGSEGV, &action, &previous_segv);
  }();
  void* start =
      mmap(nullptr, reserved_size(size), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) fatal("out of address space");
  return reinterpret_cast<u64>(start) + kGuard + kAlignment;
}

AllocationPtr enter(Allocation* allocation) {
  return global<Heap>().by_address[allocation->address] = AllocationPtr(allocation);
}

}  // namespace

std::string Allocation::describe() const {
  static const char* const names[] = {"device", "constant", "managed", "pinned", "registered"};
  return format("a %s%lu-byte %s %s%s", live ? "" : "freed ", size, names[static_cast<int>(kind)],
                is_variable ? "variable" : "allocation",
                on_device() ? format(" on device %d", device).c_str() : "");
}

// Queued copies share ownership, so the bytes outlive them.
Allocation::~Allocation() {
  if (kind != Kind::registered) std::free(host);
}

void poison(u8* bytes, size_t size) {
  const u64 pattern = SIM_POISON;
  for (; size >= 8; bytes += 8, size -= 8) std::memcpy(bytes, &pattern, 8);
  std::memcpy(bytes, &pattern, size);
}

AllocationPtr allocate(Kind kind, Device& device, size_t size, bool is_variable) {
  const bool counted = kind == Kind::device && !is_variable;
  require(!counted || size <= config().memory - device.memory_used, cudaErrorMemoryAllocation);
  void* host;
  require(posix_memalign(&host, kAlignment, size) == 0, cudaErrorMemoryAllocation);
  poison(static_cast<u8*>(host), size);
  auto* allocation =
      new Allocation{kind, device.id, reinterpret_cast<u64>(host), size, static_cast<u8*>(host), is_variable};
  if (allocation->on_device()) allocation->address = reserve_device_address(size);
  if (counted) device.memory_used += size;
  return enter(allocation);
}

AllocationPtr register_host_range(Device& device, void* pointer, size_t size) {
  const auto& all = global<Heap>().by_address;
  const auto next = all.lower_bound(reinterpret_cast<u64>(pointer));
  require(!find_allocation(reinterpret_cast<u64>(pointer)) &&
              (next == all.end() || next->first >= reinterpret_cast<u64>(pointer) + size),
          cudaErrorHostMemoryAlreadyRegistered);
  return enter(new Allocation{Kind::registered, device.id, reinterpret_cast<u64>(pointer), size,
                              static_cast<u8*>(pointer)});
}

void release(const AllocationPtr& allocation) {
  Heap& heap = global<Heap>();
  const Allocation& a = *allocation;
  if (!a.live) return;
  allocation->live = false;
  heap.by_address.erase(a.address);
  if (is_counted(a)) device(a.device).memory_used -= a.size;
  if (!a.on_device()) return;

  heap.freed.push_back(enter(new Allocation{a.kind, a.device, a.address, a.size, nullptr, a.is_variable}));
  heap.freed.back()->live = false;
  if (heap.freed.size() > kQuarantine) {
    const Allocation& oldest = *heap.freed.front();
    munmap(reinterpret_cast<void*>(reserved_start(oldest)), reserved_size(oldest.size));
    heap.by_address.erase(oldest.address);
    heap.freed.pop_front();
  }
}

void release_all(const Device& device) {
  const auto all = global<Heap>().by_address;
  for (const auto& [address, a] : all)
    if (a->device == device.id && !(a->is_variable && a->kind == Kind::managed)) release(a);
}

AllocationPtr find_allocation(u64 address) {
  const AllocationPtr near = find_near(address);
  return near && near->live && address - near->address < near->size ? near : nullptr;
}

AllocationPtr find_near(u64 address) {
  const auto covers = [&](const Allocation& a) {
    return a.on_device() ? address - reserved_start(a) < reserved_size(a.size) : address - a.address < a.size;
  };
  const auto& all = global<Heap>().by_address;
  auto it = all.upper_bound(address);
  if (it != all.end() && covers(*it->second)) return it->second;
  if (it == all.begin()) return nullptr;
  --it;
  return covers(*it->second) ? it->second : nullptr;
}

std::string describe_address(u64 address) {
  const AllocationPtr near = find_near(address);
  if (!near) return format("%#lx is in no device, managed or pinned allocation", address);
  const auto offset = static_cast<s64>(address - near->address);
  const std::string where = offset < 0 ? format("%ld bytes before", -offset)
                            : address - near->address >= near->size
                                ? format("%lu bytes past the end of", offset - near->size)
                                : format("%ld bytes into", offset);
  return format("%#lx is %s %s", address, where.c_str(), near->describe().c_str());
}

bool report_leaks() {
  bool found = false;
  for (const auto& [address, a] : global<Heap>().by_address)
    if (a->live && !a->is_variable && !a->free_queued) {
      say("leak: " + a->describe());
      found = true;
    }
  return found;
}

}  // namespace cudasim

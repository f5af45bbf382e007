// Allocations. A device address points into pages the host cannot touch; its bytes live elsewhere.
#pragma once
#include <memory>

#include "abi.h"
#include "device.h"

namespace cudasim {

enum class Kind { device, constant, managed, pinned, registered };

struct Allocation {
  Kind kind;
  int device;
  u64 address, size;
  u8* host;
  bool is_variable = false;  // belongs to a module, so the program does not free it
  bool free_queued = false;
  bool live = true;

  bool on_device() const { return kind == Kind::device || kind == Kind::constant; }
  u8* at(u64 inner_address) const { return host + (inner_address - address); }
  std::string describe() const;
  ~Allocation();
};
using AllocationPtr = std::shared_ptr<Allocation>;

void poison(u8* bytes, size_t size);

// Device memory counts against the device's size, module variables excepted.
AllocationPtr allocate(Kind kind, Device& device, size_t size, bool is_variable = false);
AllocationPtr register_host_range(Device& device, void* pointer, size_t size);
void release(const AllocationPtr& allocation);
void release_all(const Device& device);

// The live allocation that holds `address`, or null.
AllocationPtr find_allocation(u64 address);

// Also the device allocation that `address` narrowly misses, or that held it before being freed.
AllocationPtr find_near(u64 address);

// For messages: "8 bytes past the end of a 64-byte device allocation" and the like.
std::string describe_address(u64 address);

// Returns whether there were any.
bool report_leaks();

}  // namespace cudasim

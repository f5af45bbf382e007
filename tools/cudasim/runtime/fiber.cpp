#include "fiber.h"

#include <sys/mman.h>

#include <vector>

#include "device.h"

// A context is a stack pointer, with the callee-saved registers and a return address under it.
asm(R"(
  .pushsection .text
cudasim_switch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
cudasim_start:
  .cfi_startproc
  .cfi_undefined rip
  mov %r14, %rdi
  call *%r15
  .cfi_endproc
  .popsection
)");

namespace cudasim {

extern "C" __attribute__((visibility("hidden"))) void cudasim_start();

Stack Stack::acquire() {
  auto& pool = global<std::vector<Stack>>();
  if (!pool.empty()) {
    const Stack stack = pool.back();
    pool.pop_back();
    return stack;
  }
  void* start =
      mmap(nullptr, kSize, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) fatal("out of memory for thread stacks; lower CUDASIM_SMS");
  madvise(start, kSize, MADV_NOHUGEPAGE);
  return {static_cast<u8*>(start)};
}

void Stack::release() {
  if (base) global<std::vector<Stack>>().push_back(*this);
  base = nullptr;
}

void* Stack::prepare(void (*entry)(void*), void* argument) const {
  const u64 stagger =
      reinterpret_cast<u64>(base) / kSize % 64 * 320;  // keeps the stack tops in different cache sets
  void** context = reinterpret_cast<void**>(base + kSize - stagger) - 7;
  context[0] = reinterpret_cast<void*>(entry);
  context[1] = argument;
  context[6] = reinterpret_cast<void*>(cudasim_start);
  return static_cast<void*>(context);
}

}  // namespace cudasim

# The processors that the kernels are built for. The program uses the last of them that its processor allows.
set(KAMSCAN_ARCH all CACHE STRING "Values of -march for the CPU kernels, such as native; all for every processor")
set(kamscan_cpu_architectures ${KAMSCAN_ARCH})
if(KAMSCAN_ARCH STREQUAL "all" AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set(kamscan_cpu_architectures x86-64 x86-64-v3 x86-64-v4)  # SSE2, AVX2 and AVX-512
elseif(KAMSCAN_ARCH STREQUAL "all" OR NOT KAMSCAN_ARCH)
  set(kamscan_cpu_architectures default)
endif()
set(kamscan_cpu_flags -O2 -ffp-contract=fast -fno-math-errno)
# The rates are long chains of dependent operations. With these, GCC interleaves them, which saves a sixth of the time.
set(kamscan_gcc_flags -fschedule-insns -fsched-pressure)

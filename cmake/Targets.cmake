# The processors that the kernels are built for.
set(KAMSCAN_ARCH native CACHE STRING "The value of -march for the CPU kernels, such as x86-64-v3; empty for none")
set(kamscan_cpu_flags -O2 -ffp-contract=fast -fno-math-errno)
if(KAMSCAN_ARCH)
  list(APPEND kamscan_cpu_flags -march=${KAMSCAN_ARCH})
endif()

# kamscan_carry_kernel_sources(TARGET) gives TARGET all that it takes to compile a kernel while the program runs:
# the headers, and the flags of the built-in kernels as generated/kernel_flags.hpp.

# A list as the inside of a C++ initialiser.
function(kamscan_quoted result)
  list(TRANSFORM ARGN PREPEND "\"")
  list(TRANSFORM ARGN APPEND "\"")
  list(JOIN ARGN ", " text)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

function(kamscan_nvcc_architecture_flags result)
  set(architectures ${CMAKE_CUDA_ARCHITECTURES})
  if(architectures STREQUAL "native" AND CMAKE_CUDA_ARCHITECTURES_NATIVE)
    set(architectures ${CMAKE_CUDA_ARCHITECTURES_NATIVE})
  endif()
  set(flags "")
  foreach(architecture IN LISTS architectures)
    if(architecture MATCHES "^([0-9]+[a-z]?)(-real|-virtual)?$")
      if(NOT CMAKE_MATCH_2 STREQUAL "-virtual")
        list(APPEND flags -gencode=arch=compute_${CMAKE_MATCH_1},code=sm_${CMAKE_MATCH_1})
      endif()
      if(NOT CMAKE_MATCH_2 STREQUAL "-real")
        list(APPEND flags -gencode=arch=compute_${CMAKE_MATCH_1},code=compute_${CMAKE_MATCH_1})
      endif()
    elseif(architecture)
      list(APPEND flags -arch=${architecture})
    endif()
  endforeach()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

function(kamscan_carry_kernel_sources target)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*.hpp ${PROJECT_SOURCE_DIR}/kernels/*.cuh)
  kamscan_embed(${target} kernel_headers ${PROJECT_SOURCE_DIR} ${headers})
  list(GET xsimd_INCLUDE_DIRS 0 xsimd_root)
  file(GLOB_RECURSE headers ${xsimd_root}/xsimd/*.hpp)
  kamscan_embed(${target} xsimd_headers ${xsimd_root} ${headers})

  # No -march: the program names the extensions that it uses itself.
  set(cpu ${kamscan_cpu_flags})
  set(cuda "")
  if(KAMSCAN_CUDA)
    kamscan_nvcc_architecture_flags(cuda)
    list(APPEND cuda ${kamscan_cuda_flags})
    # The runtime that the program has: a shared one is loaded already, and a static one asks nothing of a node.
    if(CMAKE_CUDA_RUNTIME_LIBRARY STREQUAL "Shared")
      list(APPEND cuda --cudart=shared)
    else()
      list(APPEND cuda --cudart=static)
    endif()
    set(toolkit ${CUDAToolkit_VERSION_MAJOR})
  endif()
  kamscan_quoted(cpu ${cpu})
  kamscan_quoted(gcc ${kamscan_gcc_flags})
  kamscan_quoted(cuda ${cuda})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/kernel_flags.hpp @ONLY CONTENT [[
#pragma once

#define KAMSCAN_CPU_FLAGS @cpu@
#define KAMSCAN_GCC_FLAGS @gcc@
#define KAMSCAN_CUDA_FLAGS @cuda@
#define KAMSCAN_CUDA_TOOLKIT "@toolkit@"
#define KAMSCAN_PLATFORM "@CMAKE_SYSTEM_NAME@ @CMAKE_SYSTEM_PROCESSOR@"
]])
endfunction()

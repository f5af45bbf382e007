add_compile_options("${kamscan_sanitizer_flags}")

# One translation unit for each model and back end, written by kamscan_generate.
function(kamscan_generated_kernels extension result)
  set(sources "")
  foreach(model IN LISTS kamscan_compiled_models)
    string(MAKE_C_IDENTIFIER ${model} identifier)
    set(source ${PROJECT_BINARY_DIR}/generated/${identifier}_kernels.${extension})
    add_custom_command(OUTPUT ${source} COMMAND kamscan_generate ${model} ${identifier} ${source} ${KAMSCAN_VARIANTS}
                       DEPENDS kamscan_generate COMMENT "Generating ${identifier}_kernels.${extension}" VERBATIM)
    list(APPEND sources ${source})
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# Only this library is built for the chosen processor, so the program can start anywhere and say what is missing.
kamscan_generated_kernels(cpp cpu_sources)
add_library(kamscan_cpu_kernels STATIC cpu/target.cpp ${cpu_sources})
target_include_directories(kamscan_cpu_kernels PUBLIC ${PROJECT_SOURCE_DIR})
# Not the target xsimd, which as Debian packages it asks for a library that does not exist.
target_include_directories(kamscan_cpu_kernels SYSTEM PRIVATE ${xsimd_INCLUDE_DIRS})
target_compile_options(kamscan_cpu_kernels PRIVATE ${kamscan_cpu_flags} ${kamscan_hot_sanitizer_flags})
# GCC cannot see that the rolled loop fills each stage before it is read, and warns inside its own intrinsics too.
target_compile_options(kamscan_cpu_kernels PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
set_target_properties(kamscan_cpu_kernels PROPERTIES UNITY_BUILD OFF)

if(KAMSCAN_CUDA)
  kamscan_generated_kernels(cu cuda_sources)
  add_library(kamscan_cuda_kernels STATIC cuda/peak.cu cuda/reductions.cu ${cuda_sources})
  target_include_directories(kamscan_cuda_kernels PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(kamscan_cuda_kernels PRIVATE ${kamscan_cuda_flags})
  set_target_properties(kamscan_cuda_kernels PROPERTIES UNITY_BUILD OFF)
  if(CMAKE_CUDA_RUNTIME_LIBRARY STREQUAL "Shared")
    target_link_libraries(kamscan_cuda_kernels PUBLIC CUDA::cudart)
  else()
    target_link_libraries(kamscan_cuda_kernels PUBLIC CUDA::cudart_static)
  endif()
endif()

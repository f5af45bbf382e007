find_package(benchmark REQUIRED)

# The peers' equations, from the same differentiation and code generation as the kernels.
add_library(bench_equations STATIC peers/textbook.cpp)
target_include_directories(bench_equations PUBLIC .)
target_link_libraries(bench_equations PUBLIC kamscan_models)
add_executable(generate_textbook peers/generate_textbook.cpp)
target_link_libraries(generate_textbook PRIVATE bench_equations)
set(textbook_header ${PROJECT_BINARY_DIR}/generated/textbook_msm.hpp)
add_custom_command(OUTPUT ${textbook_header} COMMAND generate_textbook ${textbook_header} DEPENDS generate_textbook)

add_custom_target(bench_generated DEPENDS ${textbook_header})

add_library(bench_support STATIC support/workloads.cpp)
add_dependencies(bench_support bench_generated)
target_link_libraries(bench_support PUBLIC bench_equations kamscan Boost::headers)
set_target_properties(bench_support PROPERTIES UNITY_BUILD OFF)

# All of NAME_bench.cpp make one program, to be run from the project's root.
file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
add_executable(bench_kamscan ${sources})
target_link_libraries(bench_kamscan PRIVATE bench_support benchmark::benchmark_main)
add_dependencies(bench_kamscan kamscan_program)
target_compile_definitions(bench_kamscan PRIVATE KAMSCAN_PROGRAM="$<TARGET_FILE:kamscan_program>"
                                                 KAMSCAN_MPIRUN="$<$<BOOL:${KAMSCAN_MPI}>:${MPIEXEC_EXECUTABLE}>")

add_executable(work_precision work_precision.cpp)
target_link_libraries(work_precision PRIVATE bench_support)

# A peer gets the kernels' compiler flags, and more. Odeint copies its work arrays before it fills them.
file(GLOB peer_sources CONFIGURE_DEPENDS peers/odeint_*.cpp)
target_sources(bench_support PRIVATE ${peer_sources})
set_source_files_properties(${peer_sources} PROPERTIES COMPILE_OPTIONS "${kamscan_cpu_flags};-march=native;-O3;-Wno-uninitialized")

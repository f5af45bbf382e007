find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# One test program for each folder: test_NAME from GROUP/NAME/*.cpp.
function(kamscan_tests folder)
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gtest_main GTest::gmock rapidcheck)
  target_compile_options(test_${name} PRIVATE -O0)
  gtest_discover_tests(test_${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES ENVIRONMENT RC_PARAMS=seed=2103)
endfunction()

kamscan_tests(kernels kamscan_base)
target_include_directories(test_kernels SYSTEM PRIVATE ${xsimd_INCLUDE_DIRS})
kamscan_tests(base kamscan_job)
kamscan_tests(io/job kamscan_job)
kamscan_tests(io/results kamscan_results)
kamscan_tests(equations/symbolic kamscan_symbolic)
kamscan_tests(equations/formula kamscan_formula)
foreach(folder physics/geodesic physics/spinning physics/from_file runs commands/scan commands/resonance
               commands/inspiral commands/waveform commands/average commands/check commands/melnikov)
  kamscan_tests(${folder} kamscan)
endforeach()
kamscan_tests(app/cli kamscan_cli)
kamscan_tests(released kamscan_shared)

# These start the real program, through support/process.hpp.
foreach(name runs cli from_file)
  add_dependencies(test_${name} kamscan_program)
endforeach()
add_library(faulty_disk MODULE runs/mock/faulty_disk.cpp)
set_target_properties(faulty_disk PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_dependencies(test_runs faulty_disk)
target_compile_definitions(test_runs PRIVATE KAMSCAN_MPIRUN="$<$<BOOL:${KAMSCAN_MPI}>:${MPIEXEC_EXECUTABLE}>")

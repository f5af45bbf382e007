find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# One test program for each folder: test_NAME from NAME/*.cpp.
function(kamscan_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gtest_main GTest::gmock rapidcheck)
  target_compile_options(test_${name} PRIVATE -O0)
  gtest_discover_tests(test_${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES ENVIRONMENT RC_PARAMS=seed=2103)
endfunction()

kamscan_tests(symbolic kamscan_symbolic)
kamscan_tests(formula kamscan_formula)
kamscan_tests(job kamscan_job)
kamscan_tests(io kamscan_io)
kamscan_tests(cli kamscan_cli)
foreach(folder averaging batch inspiral resonance scan spacetimes spinning user_models)
  kamscan_tests(${folder} kamscan)
endforeach()
kamscan_tests(released kamscan_shared)

# These start the real program, through support/process.hpp.
foreach(folder batch cli user_models)
  add_dependencies(test_${folder} kamscan_program)
endforeach()
add_library(faulty_disk MODULE batch/mock/faulty_disk.cpp)
set_target_properties(faulty_disk PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_dependencies(test_batch faulty_disk)
target_compile_definitions(test_batch PRIVATE KAMSCAN_MPIRUN="$<$<BOOL:${KAMSCAN_MPI}>:${MPIEXEC_EXECUTABLE}>")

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
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES ENVIRONMENT RC_PARAMS=seed=2103)
endfunction()

# For a folder whose tests start the real program through support/process.hpp.
function(kamscan_tests_run_program name)
  target_compile_definitions(test_${name} PRIVATE KAMSCAN_PROGRAM="$<TARGET_FILE:kamscan_program>")
  add_dependencies(test_${name} kamscan_program)
endfunction()

kamscan_tests(symbolic kamscan_symbolic)
kamscan_tests(formula kamscan_formula)
kamscan_tests(averaging kamscan)
kamscan_tests(scan kamscan)
kamscan_tests(spacetimes kamscan)
kamscan_tests(job kamscan_job)
kamscan_tests(io kamscan_io)
kamscan_tests(cli kamscan_cli)
kamscan_tests_run_program(cli)
kamscan_tests(inspiral kamscan)
kamscan_tests(spinning kamscan)

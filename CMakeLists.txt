cmake_minimum_required(VERSION 3.22)
project(kamscan VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Resonances and chaos in orbits around black holes")

option(KAMSCAN_TESTS "Build the tests" OFF)
option(KAMSCAN_BENCHMARKS "Build the benchmarks" OFF)
option(KAMSCAN_WERROR "Treat compiler warnings as errors" OFF)
option(KAMSCAN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Compiler)
include(Dependencies)
include(Embed)
include(Version)

add_subdirectory(src)
if(KAMSCAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

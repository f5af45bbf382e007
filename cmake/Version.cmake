# kamscan_add_version(TARGET) gives TARGET the functions of kamscan/version.hpp. Git is asked at every build,
# and the one small source file is rewritten only when the answer changes.

if(CMAKE_SCRIPT_MODE_FILE)
  cmake_policy(VERSION 3.22)
  if(EXISTS "${SOURCE_DIR}/.git")
    execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=* WORKING_DIRECTORY "${SOURCE_DIR}"
                    OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endif()
  if("${commit}" STREQUAL "")
    set(commit unknown)
  endif()
  file(CONFIGURE OUTPUT "${OUTPUT}" @ONLY CONTENT [[
#include "kamscan/version.hpp"

const char* kamscan::version() { return "@VERSION@"; }
const char* kamscan::commit() { return "@commit@"; }
]])
  return()
endif()

function(kamscan_add_version target)
  set(output "${PROJECT_BINARY_DIR}/generated/version.cpp")
  add_custom_target(
    kamscan_version
    COMMAND "${CMAKE_COMMAND}" "-DSOURCE_DIR=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}"
            "-DOUTPUT=${output}" -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    BYPRODUCTS "${output}"
    COMMENT "Checking the commit"
    VERBATIM)
  set_source_files_properties("${output}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE "${output}")
  add_dependencies(${target} kamscan_version)
endfunction()

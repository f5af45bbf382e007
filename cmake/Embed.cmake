# kamscan_embed(TARGET SYMBOL BASE_DIR FILES...) compiles text files into TARGET, whose sources can then
#
#   #include "embedded/SYMBOL.hpp"
#   for (const auto& [path, content] : kamscan::embedded::SYMBOL()) ...
#
# Both are string views. The paths are relative to BASE_DIR; FILES may be so too, or absolute.
# Call it in the folder that defines TARGET.

if(CMAKE_SCRIPT_MODE_FILE)
  # The build step. Raw string literals compile far faster than arrays of numbers.
  cmake_policy(VERSION 3.22)
  file(READ "${STEM}.files" paths)
  file(WRITE "${STEM}.part" "#include \"embedded/${SYMBOL}.hpp\"\n\n"
                            "using namespace std::string_view_literals;\n\n"
                            "static constexpr std::pair<std::string_view, std::string_view> files[] = {\n")
  foreach(path IN LISTS paths)
    file(READ "${BASE_DIR}/${path}" content)
    string(FIND "${content}" ")kamscan_embed\"" delimiter)
    if(NOT delimiter EQUAL -1)
      message(FATAL_ERROR "${path} cannot be embedded: it holds the delimiter of the string literal")
    endif()
    file(APPEND "${STEM}.part" "{\"${path}\"sv, R\"kamscan_embed(${content})kamscan_embed\"sv},\n")
  endforeach()
  file(APPEND "${STEM}.part" "};\n\nkamscan::embedded::Files kamscan::embedded::${SYMBOL}() { return files; }\n")
  file(RENAME "${STEM}.part" "${STEM}.cpp")
  return()
endif()

function(kamscan_embed target symbol base_dir)
  cmake_path(ABSOLUTE_PATH base_dir NORMALIZE)
  set(files "")
  set(paths "")
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file BASE_DIRECTORY "${base_dir}" NORMALIZE)
    cmake_path(RELATIVE_PATH file BASE_DIRECTORY "${base_dir}" OUTPUT_VARIABLE path)
    list(APPEND files "${file}")
    list(APPEND paths "${path}")
  endforeach()

  set(stem "${PROJECT_BINARY_DIR}/generated/embedded/${symbol}")
  # These two are rewritten only when they change, so that a file that leaves the list is noticed too.
  file(GENERATE OUTPUT "${stem}.files" CONTENT "${paths}")
  file(CONFIGURE OUTPUT "${stem}.hpp" @ONLY CONTENT [[
#pragma once

#include <span>
#include <string_view>
#include <utility>

namespace kamscan::embedded {

using Files = std::span<const std::pair<std::string_view, std::string_view>>;
Files @symbol@();

}  // namespace kamscan::embedded
]])
  add_custom_command(
    OUTPUT "${stem}.cpp"
    COMMAND "${CMAKE_COMMAND}" "-DSTEM=${stem}" "-DSYMBOL=${symbol}" "-DBASE_DIR=${base_dir}" -P
            "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    DEPENDS ${files} "${stem}.files" "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    COMMENT "Embedding ${symbol}"
    VERBATIM)
  set_source_files_properties("${stem}.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -w)
  target_sources(${target} PRIVATE "${stem}.cpp")
  target_include_directories(${target} PRIVATE "${PROJECT_BINARY_DIR}/generated")
endfunction()

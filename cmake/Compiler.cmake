# Language level, warnings and sanitizers, for every target.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# What is installed finds the libraries of a module system or of conda where the build found them.
option(CMAKE_INSTALL_RPATH_USE_LINK_PATH "Record where the libraries are in what is installed" ON)

# The time goes into the kernels, which set their own flags; -O1 builds the host code much sooner.
string(REPLACE "-O3" "-O1" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>")
if(KAMSCAN_WERROR)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Werror>" "$<$<COMPILE_LANGUAGE:CUDA>:-Werror=all-warnings>")
endif()
if(KAMSCAN_SANITIZE)
  # For src/ and kernels/. The tests keep their flags, so that ccache has them from the ordinary build.
  # The checks of each pointer double the time to compile, and find little that AddressSanitizer does not.
  set(flags -O0 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize-recover=all
            -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr
            $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  set(kamscan_sanitizer_flags "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
  # Added where the tests spend their time. Watching scopes would keep every temporary in memory.
  set(kamscan_hot_sanitizer_flags -O1 -fno-sanitize-address-use-after-scope
                                  $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=99999>)
  add_link_options(-fsanitize=address,undefined)
endif()
if(KAMSCAN_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "KAMSCAN_FUZZ needs libFuzzer: configure with -DCMAKE_CXX_COMPILER=clang++")
  endif()
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fsanitize=fuzzer-no-link,address,undefined;-fno-sanitize-recover=all>")
  add_link_options(-fsanitize=fuzzer-no-link,address,undefined)
endif()

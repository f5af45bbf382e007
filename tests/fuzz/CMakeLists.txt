# One program for each NAME_fuzz.cpp. Run it as: build/bin/NAME_fuzz -max_total_time=60
file(GLOB sources CONFIGURE_DEPENDS *_fuzz.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE kamscan_formula kamscan_job)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()

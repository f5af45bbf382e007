find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET HINTS ${nanobind_folder})
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "KAMSCAN_PYTHON needs nanobind: run `${Python_EXECUTABLE} -m pip install nanobind`, "
                      "or choose another Python with -DPython_EXECUTABLE=PATH")
endif()

nanobind_add_module(kamscan_python NB_SUPPRESS_WARNINGS NOMINSIZE convert.cpp module.cpp)
target_compile_options(nanobind-static PRIVATE -w)
target_link_libraries(kamscan_python PRIVATE kamscan)
target_link_options(kamscan_python PRIVATE LINKER:--exclude-libs,ALL)

# With PYTHONPATH=build/python the package runs from the build tree, and edits to its sources show at once.
set(package ${PROJECT_BINARY_DIR}/python/kamscan)
set_target_properties(kamscan_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
set(sources ${PROJECT_SOURCE_DIR}/python/kamscan)
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${sources} ${sources}/*.py ${sources}/*.pyi)
file(MAKE_DIRECTORY ${package})
foreach(entry IN LISTS entries ITEMS explorer plotting py.typed)
  file(CREATE_LINK ${sources}/${entry} ${package}/${entry} SYMBOLIC)
endforeach()

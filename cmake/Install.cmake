# What `cmake --install`, CPack and a wheel hold.
set(programs kamscan_program)
if(KAMSCAN_MPI)
  list(APPEND programs kamscan_mpi)
endif()

# The shared CUDA runtime goes along, so that a node without the toolkit can start what is installed.
function(kamscan_install_cuda_runtime target folder seen_from_target)
  if(NOT KAMSCAN_CUDA OR NOT CMAKE_CUDA_RUNTIME_LIBRARY STREQUAL "Shared")
    return()
  endif()
  file(REAL_PATH ${CUDA_cudart_LIBRARY} runtime)
  install(FILES ${runtime} DESTINATION ${folder} RENAME libcudart.so.${CUDAToolkit_VERSION_MAJOR})
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH $ORIGIN/${seen_from_target})
endfunction()

if(SKBUILD AND KAMSCAN_PORTABLE_WHEEL)
  # Only inside the package does the program keep its way to the libraries that auditwheel adds.
  set(libraries kamscan_python kamscan_cpu_kernels)
  if(KAMSCAN_CUDA)
    list(APPEND libraries kamscan_cuda_kernels)
  endif()
  install(TARGETS ${libraries} kamscan_program LIBRARY DESTINATION kamscan RUNTIME DESTINATION kamscan/bin)
  install(PROGRAMS cmake/wheel_launcher.py DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME kamscan)
  kamscan_install_cuda_runtime(kamscan_python kamscan .)
  set_target_properties(${libraries} PROPERTIES INSTALL_RPATH $ORIGIN)
  set_target_properties(kamscan_program PROPERTIES INSTALL_RPATH $ORIGIN/..)
  return()
elseif(SKBUILD)
  kamscan_install_cuda_runtime(kamscan_python kamscan .)
  kamscan_install_cuda_runtime(kamscan_program ${SKBUILD_DATA_DIR}/lib/kamscan ../lib/kamscan)
  install(TARGETS kamscan_python LIBRARY DESTINATION kamscan)
  install(TARGETS ${programs} RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR}
                              LIBRARY DESTINATION ${SKBUILD_DATA_DIR}/lib/kamscan)
  return()
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# One shared library, so that a user's project needs none of our dependencies to compile. The layers that
# define the public API go in whole.
add_library(kamscan_shared SHARED $<TARGET_OBJECTS:kamscan> $<TARGET_OBJECTS:kamscan_results>
                                  $<TARGET_OBJECTS:kamscan_job> $<TARGET_OBJECTS:kamscan_averaging>)
target_link_libraries(kamscan_shared PRIVATE kamscan)
target_link_options(kamscan_shared PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(kamscan_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(kamscan_shared INTERFACE cxx_std_20)
set_target_properties(kamscan_shared PROPERTIES OUTPUT_NAME kamscan EXPORT_NAME kamscan VERSION ${PROJECT_VERSION}
                                                SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

install(TARGETS ${programs} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/kamscan)
kamscan_install_cuda_runtime(kamscan_program ${CMAKE_INSTALL_LIBDIR}/kamscan ../${CMAKE_INSTALL_LIBDIR}/kamscan)
kamscan_install_cuda_runtime(kamscan_shared ${CMAKE_INSTALL_LIBDIR}/kamscan kamscan)
install(TARGETS kamscan_shared EXPORT kamscan INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/kamscan TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/kamscan)
install(DIRECTORY docs TYPE DOC)
install(FILES LICENSE CITATION.cff TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kamscan)
install(EXPORT kamscan NAMESPACE kamscan:: FILE kamscanConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(generated/kamscanConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/generated/kamscanConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_VENDOR "The kamscan developers")
set(CPACK_PACKAGE_FILE_NAME kamscan-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
include(CPack)

add_compile_options("${kamscan_sanitizer_flags}")

# One library for each layer, so that the linker keeps the dependencies running one way.
function(kamscan_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "FOLDERS;USES")
  list(TRANSFORM layer_FOLDERS APPEND "/*.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${layer_FOLDERS})
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src
                                            ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC fmt::fmt ${layer_USES})
endfunction()

kamscan_layer(kamscan_base FOLDERS base base/parse USES tomlplusplus::tomlplusplus Boost::headers)
kamscan_layer(kamscan_job FOLDERS io/job USES kamscan_base)
kamscan_layer(kamscan_results FOLDERS io/results USES kamscan_job hdf5::hdf5_hl hdf5::hdf5 ZLIB::ZLIB)

kamscan_layer(kamscan_symbolic FOLDERS equations/symbolic USES kamscan_base)
kamscan_layer(kamscan_formula FOLDERS equations/formula USES kamscan_symbolic)
kamscan_layer(kamscan_codegen FOLDERS equations/codegen USES kamscan_symbolic)

# The built-in models are apart from the rest, since their kernels cannot be written until they are compiled.
kamscan_layer(kamscan_models FOLDERS physics/model physics/spacetime physics/radiation physics/geodesic physics/spinning
                                     physics/builtin USES kamscan_codegen)
target_include_directories(kamscan_models PUBLIC ${PROJECT_BINARY_DIR}/generated)
add_executable(kamscan_generate app/generate/main.cpp)
target_link_libraries(kamscan_generate PRIVATE kamscan_models)
kamscan_layer(kamscan_averaging FOLDERS physics/averaging USES kamscan_formula)
kamscan_layer(kamscan_physics FOLDERS physics physics/from_file physics/potential
              USES kamscan_models kamscan_averaging kamscan_job)
target_compile_options(kamscan_symbolic PRIVATE ${kamscan_hot_sanitizer_flags})
# The interpreter's sweeps, which find the well of each orbit, are vectorised only from -O2 on.
set_source_files_properties(equations/symbolic/tape.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
target_compile_options(kamscan_averaging PRIVATE ${kamscan_hot_sanitizer_flags})

set(engine_folders engine/kernel engine/device)
set(engine_uses kamscan_models kamscan_job kamscan_cpu_kernels OpenMP::OpenMP_CXX Threads::Threads ${CMAKE_DL_LIBS})
if(KAMSCAN_CUDA)
  kamscan_layer(kamscan_engine FOLDERS ${engine_folders} engine/device/cuda USES ${engine_uses} kamscan_cuda_kernels)
  target_compile_definitions(kamscan_engine PRIVATE KAMSCAN_WITH_CUDA)
else()
  kamscan_layer(kamscan_engine FOLDERS ${engine_folders} engine/device/no_cuda USES ${engine_uses})
endif()
kamscan_carry_kernel_sources(kamscan_engine)

kamscan_layer(kamscan_runs FOLDERS runs runs/scheduler runs/checkpoint runs/mpi USES kamscan_results kamscan_engine)
target_compile_definitions(kamscan_runs PRIVATE KAMSCAN_LIBRARY_ARCHITECTURE="${CMAKE_LIBRARY_ARCHITECTURE}")
kamscan_layer(kamscan_methods FOLDERS methods/* USES kamscan_engine kamscan_physics Eigen3::Eigen)
kamscan_layer(kamscan_commands FOLDERS commands commands/* USES kamscan_methods kamscan_runs)

kamscan_layer(kamscan FOLDERS app/api app/diagnostics USES kamscan_commands)
kamscan_add_version(kamscan)

kamscan_layer(kamscan_cli FOLDERS app/cli USES kamscan CLI11::CLI11)
# The program carries its plotting code and the explorer, so that it draws wherever it is copied.
set(KAMSCAN_PLOT_PYTHON "" CACHE STRING "A Python with Matplotlib and h5py, tried before the one on PATH")
file(GLOB python_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/kamscan/plotting/*.py
                                           ${PROJECT_SOURCE_DIR}/python/kamscan/explorer/*.py)
kamscan_embed(kamscan_cli python_sources ${PROJECT_SOURCE_DIR}/python ${python_sources})
target_compile_definitions(kamscan_cli PRIVATE KAMSCAN_PLOT_PYTHON="${KAMSCAN_PLOT_PYTHON}")

add_executable(kamscan_program app/cli/program/main.cpp)
set_target_properties(kamscan_program PROPERTIES OUTPUT_NAME kamscan)
target_link_libraries(kamscan_program PRIVATE kamscan_cli)

# A module beside the program, which loads it only under mpirun or srun: nothing else needs MPI to start.
if(KAMSCAN_MPI)
  add_library(kamscan_mpi MODULE runs/mpi/module/mpi_communicator.cpp)
  target_include_directories(kamscan_mpi PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_compile_definitions(kamscan_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(kamscan_mpi PRIVATE MPI::MPI_C)
  set_target_properties(kamscan_mpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  target_compile_definitions(kamscan_runs PRIVATE KAMSCAN_WITH_MPI)
  add_dependencies(kamscan_program kamscan_mpi)
endif()

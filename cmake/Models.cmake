# The built-in models. `some-name` is make_some_name() in src/physics/builtin/some_name.cpp.
set(kamscan_all_models
    kerr
    msm
    tidal
    ring
    manko-novikov
    wald
    morgan-disc
    kuzmin-disc
    spinning-schwarzschild
    spinning-kerr
)
# A kernel that these two leave out is compiled when a job first needs it, like that of a formula file.
set(KAMSCAN_MODELS "" CACHE STRING "The built-in models whose kernels are compiled; empty for all")
set(KAMSCAN_VARIANTS all CACHE STRING "Which kernels of those models are compiled: all, usual or none")
set(kamscan_compiled_models ${kamscan_all_models})
if(KAMSCAN_MODELS)
  set(kamscan_compiled_models ${KAMSCAN_MODELS})
endif()

# Writes generated/FILE with one line `KAMSCAN_MODEL("some-name", some_name)` for each model.
function(kamscan_model_list file)
  set(lines "")
  foreach(model IN LISTS ARGN)
    if(NOT model IN_LIST kamscan_all_models)
      message(FATAL_ERROR "KAMSCAN_MODELS names '${model}'. Choose from: ${kamscan_all_models}")
    endif()
    string(MAKE_C_IDENTIFIER ${model} identifier)
    string(APPEND lines "KAMSCAN_MODEL(\"${model}\", ${identifier})\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${file} CONTENT "${lines}")
endfunction()
kamscan_model_list(all_models.inc ${kamscan_all_models})
kamscan_model_list(compiled_models.inc ${kamscan_compiled_models})

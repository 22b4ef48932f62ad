# Uses the packages as a user would, from a temporary folder outside the checkout.

if(NOT (PSELINV_INSTALL AND PSELINV_STATIC AND PROJECT_IS_TOP_LEVEL))
  return()
endif()

configure_file(settings.sh.in settings.sh @ONLY)

# Each step is a function of steps.sh.
function(add_step step)
  pselinv_add_test(package.${step} TIMEOUT 600
    COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/steps.sh" "${CMAKE_CURRENT_BINARY_DIR}/settings.sh" ${step})
  set_tests_properties(package.${step} PROPERTIES LABELS package ${ARGN})
endfunction()

add_step(unpack FIXTURES_SETUP package RESOURCE_LOCK build_tree)
add_step(remove FIXTURES_CLEANUP package)
set(steps contents symbols deb c_cmake c_flags other_mpi fetch_content source_archive go_build)
if(PSELINV_FORTRAN)
  list(APPEND steps fortran_cmake fortran_flags)
endif()
if(PSELINV_HAVE_SUPERLU)
  list(APPEND steps superlu)
endif()
foreach(step IN LISTS steps)
  add_step(${step} FIXTURES_REQUIRED package)
endforeach()

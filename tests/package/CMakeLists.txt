# Uses the packages as a user would, from a temporary folder outside the checkout.
# Each step is a function of steps.sh.

if(NOT (PSELINV_INSTALL AND PSELINV_STATIC AND PROJECT_IS_TOP_LEVEL))
  return()
endif()

set(steps contents symbols deb c_cmake c_flags rivals missing_library other_mpi fetch_content source_archive go_build
  old_tools implicit_libraries)
if(PSELINV_FORTRAN)
  list(APPEND steps fortran_cmake fortran_flags)
endif()
if(PSELINV_HAVE_SUPERLU)
  list(APPEND steps superlu)
endif()
include(Steps.cmake)
add_steps(package ${steps})

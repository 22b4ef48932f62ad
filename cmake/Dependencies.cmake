# Finds the compilers and libraries. Sets pselinv_dependency_includes and
# pselinv_dependency_libraries, which the Go build needs as plain flags, and
# PSELINV_HAVE_PTSCOTCH and PSELINV_HAVE_SUPERLU.

include(CheckLanguage)
include(CheckFunctionExists)
include("${CMAKE_CURRENT_LIST_DIR}/pselinvImport.cmake")

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(FATAL_ERROR "pselinv builds on Linux only.")
endif()

# Stops unless each of the variables was found.
function(pselinv_require what debian_package)
  foreach(variable IN LISTS ARGN)
    if(NOT ${variable})
      list(JOIN ARGN " and " variables)
      message(FATAL_ERROR "${what} was not found. Install it (Debian: ${debian_package}), "
        "add its prefix to CMAKE_PREFIX_PATH, or set ${variables}.")
    endif()
  endforeach()
endfunction()

# Sets PSELINV_HAVE_<part> from the ON, OFF or AUTO of PSELINV_<part>. The part needs the
# variable `library`, which names a library built on our MPI, and the further variables.
function(pselinv_optional part what debian_package library)
  set(PSELINV_HAVE_${part} OFF PARENT_SCOPE)
  if(NOT PSELINV_${part})
    return()
  endif()
  set(level STATUS)
  if(NOT PSELINV_${part} STREQUAL "AUTO")
    set(level FATAL_ERROR)
    pselinv_require("${what}" ${debian_package} ${library} ${ARGN})
  endif()
  foreach(variable IN ITEMS ${library} ${ARGN})
    if(NOT ${variable})
      message(STATUS "pselinv: ${what} was not found")
      return()
    endif()
  endforeach()

  list(GET ${library} 0 file)
  file(STRINGS "${file}" open_mpi_symbol REGEX "^ompi_mpi_" LIMIT_COUNT 1)
  string(COMPARE NOTEQUAL "${open_mpi_symbol}" "" theirs_is_open_mpi)
  string(COMPARE EQUAL "${pselinv_mpi_family}" "Open MPI" ours_is_open_mpi)
  if(NOT theirs_is_open_mpi EQUAL ours_is_open_mpi)
    message(${level} "pselinv: ${file} cannot be used: it is not built for ${pselinv_mpi_family}")
    return()
  endif()
  message(STATUS "pselinv: using ${what}")
  set(PSELINV_HAVE_${part} ON PARENT_SCOPE)
endfunction()

# Sets result to whether the function links against the libraries. The cached
# answer is keyed by the libraries, so that it follows a change of them.
function(pselinv_links result function)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_LIBRARIES ${ARGN})
  string(MD5 key "${function};${ARGN}")
  check_function_exists(${function} PSELINV_LINKS_${key})
  cmake_pop_check_state()
  set(${result} ${PSELINV_LINKS_${key}} PARENT_SCOPE)
endfunction()

if(PSELINV_FORTRAN)
  check_language(Fortran)
  if(NOT CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE)
    message(FATAL_ERROR "No Fortran compiler was found. Install one (Debian: gfortran), "
      "or configure with -DPSELINV_FORTRAN=OFF.")
  endif()
  enable_language(Fortran)
endif()
_pselinv_enabled_languages(pselinv_languages)
find_package(MPI 3 REQUIRED COMPONENTS ${pselinv_languages})
_pselinv_mpi_family(pselinv_mpi_family C)
_pselinv_mpi_mismatch(mismatch "${pselinv_mpi_family}" ${pselinv_languages})
if(mismatch)
  message(FATAL_ERROR "${mismatch}")
endif()

if(NOT BLAS_LIBRARIES)
  find_package(BLAS)
  pselinv_require(BLAS libopenblas-dev BLAS_LIBRARIES)
endif()
set(blas_libraries ${BLAS_LINKER_FLAGS} ${BLAS_LIBRARIES})
pselinv_links(blas_has_cblas cblas_zgemm ${blas_libraries})
if(NOT blas_has_cblas)
  find_library(CBLAS_LIBRARY cblas)
  pselinv_require("The C interface (CBLAS) of ${BLAS_LIBRARIES}" libopenblas-dev CBLAS_LIBRARY)
  list(PREPEND blas_libraries ${CBLAS_LIBRARY})
endif()

find_path(METIS_INCLUDE_DIR metis.h PATH_SUFFIXES metis)
find_library(METIS_LIBRARY metis)
pselinv_require(METIS libmetis-dev METIS_INCLUDE_DIR METIS_LIBRARY)

set(pselinv_dependency_libraries ${METIS_LIBRARY})
find_path(SUITESPARSE_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
foreach(name camd amd colamd suitesparseconfig)
  string(TOUPPER ${name}_LIBRARY variable)
  find_library(${variable} ${name})
  pselinv_require("SuiteSparse's lib${name}" libsuitesparse-dev SUITESPARSE_INCLUDE_DIR ${variable})
  list(APPEND pselinv_dependency_libraries ${${variable}})
endforeach()

list(APPEND pselinv_dependency_libraries ${blas_libraries})
set(pselinv_dependency_includes ${MPI_C_INCLUDE_DIRS} ${METIS_INCLUDE_DIR} ${SUITESPARSE_INCLUDE_DIR})

if(PSELINV_PTSCOTCH)
  find_path(PTSCOTCH_INCLUDE_DIR ptscotch.h PATH_SUFFIXES scotch)
  find_library(PTSCOTCH_LIBRARY ptscotch)
  find_library(SCOTCH_LIBRARY scotch)
  find_library(PTSCOTCH_ERROR_LIBRARY ptscotcherr)
endif()
pselinv_optional(PTSCOTCH PT-Scotch libptscotch-dev
  PTSCOTCH_LIBRARY PTSCOTCH_INCLUDE_DIR SCOTCH_LIBRARY PTSCOTCH_ERROR_LIBRARY)
if(PSELINV_HAVE_PTSCOTCH)
  list(APPEND pselinv_dependency_includes ${PTSCOTCH_INCLUDE_DIR})
  list(APPEND pselinv_dependency_libraries ${PTSCOTCH_LIBRARY} ${SCOTCH_LIBRARY} ${PTSCOTCH_ERROR_LIBRARY})
endif()
list(APPEND pselinv_dependency_libraries ${MPI_C_LIBRARIES} -lpthread -ldl -lm)

if(PSELINV_SUPERLU)
  find_path(SUPERLU_DIST_INCLUDE_DIR superlu_ddefs.h PATH_SUFFIXES superlu-dist superlu_dist)
  find_library(SUPERLU_DIST_LIBRARY superlu_dist)
endif()
pselinv_optional(SUPERLU SuperLU_DIST libsuperlu-dist-dev SUPERLU_DIST_LIBRARY SUPERLU_DIST_INCLUDE_DIR)
if(PSELINV_HAVE_SUPERLU AND NOT TARGET SuperLU_DIST::superlu_dist)
  add_library(SuperLU_DIST::superlu_dist UNKNOWN IMPORTED)
  set_target_properties(SuperLU_DIST::superlu_dist PROPERTIES
    IMPORTED_LOCATION "${SUPERLU_DIST_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${SUPERLU_DIST_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "MPI::MPI_C;m")
endif()

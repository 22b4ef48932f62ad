# Shared by pselinv's own build and by its installed CMake package.

include(CheckSourceCompiles)
include(CMakePushCheckState)

# Sets result to those of C, CXX and Fortran that the project has enabled.
function(_pselinv_enabled_languages result)
  set(languages)
  foreach(language C CXX Fortran)
    if(CMAKE_${language}_COMPILER_LOADED)
      list(APPEND languages ${language})
    endif()
  endforeach()
  set(${result} ${languages} PARENT_SCOPE)
endfunction()

# Sets result to whether the MPI found for the language has the constant.
function(_pselinv_mpi_has result language constant)
  set(source "#include <mpi.h>\nint main(void) { return ${constant}; }")
  set(extension)
  if(language STREQUAL "Fortran")
    set(source "program family\nuse mpi\nimplicit none\nprint *, ${constant}\nend program")
    set(extension SRC_EXT f90)
  endif()
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_${language})
  string(MD5 key "${constant};${language};${MPI_${language}_COMPILER};${MPI_${language}_LIBRARIES}")
  check_source_compiles(${language} "${source}" PSELINV_MPI_HAS_${key} ${extension})
  cmake_pop_check_state()
  set(${result} "${PSELINV_MPI_HAS_${key}}" PARENT_SCOPE)
endfunction()

# Sets result to the family of the MPI found for the language. The three families
# have different handles, and a program that mixes them links but crashes.
function(_pselinv_mpi_family result language)
  if(MPI_${language}_LIBRARIES MATCHES "libmpi_abi")
    set(standard ON) # a Fortran module need not say so
  else()
    _pselinv_mpi_has(standard ${language} MPI_ABI_VERSION)
  endif()
  _pselinv_mpi_has(open_mpi ${language} OMPI_MAJOR_VERSION)
  if(standard)
    set(${result} "MPI's standard ABI" PARENT_SCOPE)
  elseif(open_mpi)
    set(${result} "Open MPI" PARENT_SCOPE)
  else()
    set(${result} "MPICH or a derivative" PARENT_SCOPE)
  endif()
endfunction()

# Sets result to the family of the MPI that a library file was built for.
function(_pselinv_library_mpi_family result file)
  file(STRINGS "${file}" sign REGEX "^(ompi_mpi_|libmpi_abi\\.so)" LIMIT_COUNT 1)
  if(sign MATCHES "^libmpi_abi")
    set(${result} "MPI's standard ABI" PARENT_SCOPE)
  elseif(sign)
    set(${result} "Open MPI" PARENT_SCOPE)
  else()
    set(${result} "MPICH or a derivative" PARENT_SCOPE)
  endif()
endfunction()

# Sets result to a message if the MPI of one of the languages is not of the family.
function(_pselinv_mpi_mismatch result family)
  set(${result} "" PARENT_SCOPE)
  foreach(language IN LISTS ARGN)
    _pselinv_mpi_family(found ${language})
    if(NOT found STREQUAL family)
      set(${result} "pselinv is built for ${family}, but the MPI found for ${language} is ${found}. \
Set MPI_${language}_COMPILER to the wrapper of the same MPI." PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# Finds MPI, and sets result to a message if there is none of the family. A project that has not chosen
# an MPI gets the one of the further arguments: the wrappers for C, CXX and Fortran, and the launcher.
macro(_pselinv_find_mpi result family c cxx fortran launcher)
  _pselinv_enabled_languages(_pselinv_languages)
  set(_pselinv_C_wrapper "${c}")
  set(_pselinv_CXX_wrapper "${cxx}")
  set(_pselinv_Fortran_wrapper "${fortran}")
  if(NOT (MPI_HOME OR DEFINED ENV{MPI_HOME} OR MPI_ROOT OR DEFINED ENV{MPI_ROOT} OR MPI_EXECUTABLE_SUFFIX))
    foreach(_pselinv_language IN LISTS _pselinv_languages)
      if(NOT MPI_${_pselinv_language}_COMPILER AND EXISTS "${_pselinv_${_pselinv_language}_wrapper}")
        set(MPI_${_pselinv_language}_COMPILER "${_pselinv_${_pselinv_language}_wrapper}"
          CACHE FILEPATH "MPI compiler for ${_pselinv_language}")
      endif()
    endforeach()
    if(NOT MPIEXEC_EXECUTABLE AND EXISTS "${launcher}")
      set(MPIEXEC_EXECUTABLE "${launcher}" CACHE FILEPATH "Executable for running MPI programs.")
    endif()
  endif()
  find_dependency(MPI COMPONENTS ${_pselinv_languages})
  _pselinv_mpi_mismatch(${result} "${family}" ${_pselinv_languages})
endmacro()

# Imports one form of libpselinv, with MPI for each enabled language if `mpi` is true. Further
# arguments go to add_library.
function(_pselinv_import target kind file include_folder mpi)
  add_library(${target} ${kind} IMPORTED ${ARGN})
  set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${file}")
  target_include_directories(${target} INTERFACE "${include_folder}")
  if(NOT mpi)
    return()
  endif()
  _pselinv_enabled_languages(languages)
  foreach(language IN LISTS languages)
    # MPI's own targets would hand Fortran's options to the C compiler.
    set(only "$<COMPILE_LANGUAGE:${language}>")
    target_link_libraries(${target} INTERFACE "$<LINK_ONLY:MPI::MPI_${language}>")
    target_include_directories(${target} INTERFACE ${MPI_${language}_INCLUDE_DIRS})
    target_compile_options(${target} INTERFACE "$<${only}:${MPI_${language}_COMPILE_OPTIONS}>")
    target_compile_definitions(${target} INTERFACE "$<${only}:${MPI_${language}_COMPILE_DEFINITIONS}>")
  endforeach()
endfunction()

# CMake drops a program's run path when it installs it. Hosts of PEXSI, a static library, do not ask to keep it.
function(_pselinv_pass_on_run_path target folder)
  if(NOT (CMAKE_SKIP_RPATH OR CMAKE_SKIP_INSTALL_RPATH OR folder IN_LIST CMAKE_PLATFORM_IMPLICIT_LINK_DIRECTORIES
      OR folder STREQUAL "/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}"))
    target_link_options(${target} INTERFACE "LINKER:-rpath,${folder}")
  endif()
endfunction()

# Adds PEXSI::PEXSI and PEXSI::PEXSI_static, for those forms of the library that exist. Arguments go to add_library.
function(_pselinv_import_pexsi)
  foreach(suffix "" _static)
    if(TARGET pselinv::pselinv${suffix} AND NOT TARGET PEXSI::PEXSI${suffix})
      add_library(PEXSI::PEXSI${suffix} INTERFACE IMPORTED ${ARGN})
      target_link_libraries(PEXSI::PEXSI${suffix} INTERFACE pselinv::pselinv${suffix})
    endif()
  endforeach()
endfunction()

function(_pselinv_find_superlu)
  find_path(SUPERLU_DIST_INCLUDE_DIR superlu_ddefs.h PATH_SUFFIXES superlu-dist superlu_dist)
  find_library(SUPERLU_DIST_LIBRARY superlu_dist)
endfunction()

# Adds pselinv::superlu, for users of pselinv_superlu.h. That header has no library
# of its own, so libpselinv stays free of SuperLU_DIST. Arguments go to add_library.
function(_pselinv_import_superlu)
  add_library(pselinv::superlu INTERFACE IMPORTED ${ARGN})
  target_include_directories(pselinv::superlu INTERFACE "${SUPERLU_DIST_INCLUDE_DIR}")
  target_link_libraries(pselinv::superlu INTERFACE "${SUPERLU_DIST_LIBRARY}" pselinv::pselinv m)
endfunction()

# Keeps libpselinv's METIS, SuiteSparse, BLAS and Scotch apart from the host's own copies. Each group of
# libraries goes one of three ways:
#
#   pselinv_embedded_libraries  archives, linked into libpselinv, where their symbols become local
#   (opened)                    shared libraries that libpselinv/private/open.c opens; it is in the archive
#                               of the target pselinv_opener, which exists if there are any
#   pselinv_linked_libraries    the rest, which libpselinv and the users of its archive link as usual
#
# The command and the Go tests have no host, and link pselinv_dependency_libraries.

set(pselinv_embedded_libraries "")
set(pselinv_linked_libraries "")
set(opened_libraries "")
set(opened_functions "")
set(opened_names "")

# Sets result to whether each of the files is a shared library that names all it needs.
function(pselinv_can_open result)
  set(${result} OFF PARENT_SCOPE)
  if(NOT (PSELINV_ISOLATE AND CMAKE_READELF AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$" AND ARGN))
    return()
  endif()
  # libpselinv/private/scope.c needs a loader that leaves absolute symbols alone. That came in glibc 2.28, as statx did.
  pselinv_links(recent_loader statx)
  if(NOT recent_loader)
    return()
  endif()
  list(TRANSFORM ARGN REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
  list(JOIN folders ":" folders)
  foreach(file IN LISTS ARGN)
    if(NOT file MATCHES "^/.*\\.so[.0-9]*$" OR NOT EXISTS "${file}")
      return()
    endif()
    file(READ "${file}" magic LIMIT 4 HEX)
    pselinv_links(complete getpid "-Wl,-rpath-link,${folders},--no-as-needed" "${file}")
    if(NOT (complete AND magic STREQUAL "7f454c46"))
      return()
    endif()
  endforeach()
  set(${result} ON PARENT_SCOPE)
endfunction()

# Adds a shared library to the lists of open.c, with those of its functions that match the pattern.
macro(pselinv_open file pattern)
  execute_process(COMMAND "${CMAKE_COMMAND}" -E env LC_ALL=C "${CMAKE_READELF}" -d "${file}"
    OUTPUT_VARIABLE dynamic COMMAND_ERROR_IS_FATAL ANY)
  get_filename_component(soname "${file}" NAME)
  get_filename_component(folder "${file}" DIRECTORY)
  if(dynamic MATCHES "soname: \\[([^]]*)\\]")
    set(soname "${CMAKE_MATCH_1}")
  endif()
  set(path "${folder}/${soname}")
  if(NOT EXISTS "${path}")
    file(REAL_PATH "${file}" path)
  endif()
  string(APPEND opened_libraries " \\\n  {\"${path}\", \"${soname}\"},")

  execute_process(COMMAND "${CMAKE_NM}" -D --defined-only "${file}" OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL " [TWi] (${pattern})[A-Za-z0-9_]*" names "${symbols}")
  list(TRANSFORM names REPLACE "^ . " "")
  pselinv_forward(REQUIRED)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
endmacro()

# Has open.c define those of `names` that it does not yet. The need is REQUIRED or OPTIONAL.
macro(pselinv_forward need)
  list(REMOVE_DUPLICATES names)
  list(REMOVE_ITEM names "" ${opened_names})
  list(APPEND opened_names ${names})
  list(TRANSFORM names REPLACE ".+" " \\\\\n  F(${need}, \\0)")
  string(APPEND opened_functions ${names})
endmacro()

# Links the libraries. Archives are embedded, unless a shared library before them may need them.
macro(pselinv_link)
  set(list_name pselinv_embedded_libraries)
  foreach(library IN ITEMS ${ARGN})
    if(library MATCHES "\\.so[.0-9]*$")
      set(list_name pselinv_linked_libraries)
      if(PSELINV_ISOLATE)
        message(STATUS "pselinv: ${library} cannot be kept apart from a host's own copy")
      endif()
    endif()
    if(library MATCHES "^/.*\\.a$")
      list(APPEND ${list_name} "${library}")
    else()
      list(APPEND pselinv_linked_libraries "${library}")
    endif()
  endforeach()
endmacro()

# Opens a group of libraries if it can, and else links it. Sets `opened`.
macro(pselinv_isolate group pattern)
  set(files ${pselinv_${group}_libraries})
  list(FILTER files EXCLUDE REGEX "^-(l?pthread|lm|ldl)$")
  pselinv_can_open(opened ${files})
  if(opened)
    foreach(library IN LISTS files)
      pselinv_open("${library}" "${pattern}")
    endforeach()
  else()
    pselinv_link(${pselinv_${group}_libraries})
  endif()
endmacro()

pselinv_isolate(metis "METIS_")
pselinv_isolate(suitesparse "amd_|camd_|colamd")
pselinv_isolate(blas "cblas_|LAPACKE_")
if(opened)
  # The thread controls that we refer to weakly must be those of this BLAS, and of its OpenMP runtime.
  file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/internal/sys/host/*.c")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  foreach(source IN LISTS sources)
    file(READ "${source}" text)
    string(REGEX MATCHALL "(openblas|flexiblas|bli|MKL|omp)_[A-Za-z_]+" names "${text}")
    pselinv_forward(OPTIONAL)
  endforeach()
endif()

# PT-Scotch cannot be opened so, since it would not see the program's copies of MPI's variables.
# Its archives serve instead, where they lie beside it and can go into a shared library.
set(scotch ${pselinv_scotch_libraries})
if(PSELINV_ISOLATE AND scotch)
  list(TRANSFORM scotch REPLACE "\\.so$" ".a" OUTPUT_VARIABLE archives)
  pselinv_links(embeds getpid -shared -Wl,--no-undefined,--exclude-libs,ALL
    -Wl,-u,SCOTCH_dgraphOrderCompute,-u,SCOTCH_dgraphBuild,-u,SCOTCH_contextBindDgraph ${archives} ${pselinv_mpi_libraries})
  if(embeds)
    set(scotch ${archives})
  endif()
endif()
pselinv_link(${scotch})
list(APPEND pselinv_linked_libraries ${pselinv_system_libraries})

if(opened_libraries)
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/go/private_lists.h"
    CONTENT "#define LIBRARIES@opened_libraries@\n\n#define FUNCTIONS(F)@opened_functions@\n" @ONLY)
  add_library(pselinv_opener STATIC "${PROJECT_SOURCE_DIR}/libpselinv/private/open.c"
    "${PROJECT_SOURCE_DIR}/libpselinv/private/scope.c")
  target_include_directories(pselinv_opener PRIVATE "${PROJECT_BINARY_DIR}/go")
  # Link-time optimisation would not see the functions that the assembly defines.
  target_compile_options(pselinv_opener PRIVATE "$<$<C_COMPILER_ID:GNU,Clang>:-fno-lto>")
  set_target_properties(pselinv_opener PROPERTIES POSITION_INDEPENDENT_CODE ON)
  pselinv_enable_warnings(pselinv_opener)
endif()

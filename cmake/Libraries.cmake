# The Go products: libpselinv, shared and static, and the command.
#
# libpexsi.so is a link to libpselinv.so. However a program names the library,
# at link time or at load time, it gets one file and so one Go runtime.

set(pselinv_library_folder "${PROJECT_BINARY_DIR}/lib")
set(pselinv_soname lib${pselinv_name}.so.${pselinv_soversion})
set(pselinv_shared_name lib${pselinv_name}.so.${PROJECT_VERSION})
set(pselinv_shared_file "${pselinv_library_folder}/${pselinv_shared_name}")
set(pselinv_static_file "${pselinv_library_folder}/lib${pselinv_name}.a")
set(pselinv_command_file "${PROJECT_BINARY_DIR}/bin/pselinv")

# The header of the build without MPI says so itself, so that its users need no flag.
set(pselinv_include_folder "${PROJECT_SOURCE_DIR}/include")
file(READ "${pselinv_include_folder}/pselinv.h" header)
if(NOT PSELINV_MPI)
  set(pselinv_include_folder "${PROJECT_BINARY_DIR}/include")
  file(CONFIGURE OUTPUT "${pselinv_include_folder}/pselinv.h"
    CONTENT "#ifndef PSELINV_NO_MPI\n#define PSELINV_NO_MPI 1\n#endif\n\n@header@" @ONLY)
endif()

# The libraries export the functions that pselinv.h declares, and PEXSI's.
string(REGEX MATCHALL "pselinv_[a-z0-9_]+\\(" exports "${header}")
list(TRANSFORM exports REPLACE "\\($" "")
list(REMOVE_DUPLICATES exports)
if(PSELINV_MPI)
  list(APPEND exports PPEXSI* ReadDistSparseMatrix* ParaReadDistSparseMatrix*
    f_read_distsparsematrix* f_para_read_distsparsematrix f_ppexsi_plan_initialize f2c_comm)
endif()
set(shared_exports ${exports})
if(GKLIB_LIBRARY MATCHES "\\.a$" AND GKLIB_LIBRARY IN_LIST pselinv_linked_libraries)
  list(APPEND shared_exports gk_*) # a shared METIS 5.2 expects its user to bring them
endif()
set(version_script "${PROJECT_BINARY_DIR}/go/exports.map")
file(CONFIGURE OUTPUT "${version_script}" CONTENT "{ global: @shared_exports@; local: *; };\n" @ONLY)

set(opener "")
if(TARGET pselinv_opener)
  set(opener $<TARGET_FILE:pselinv_opener>)
endif()

pselinv_go_build("${pselinv_shared_file}" PACKAGE ./libpselinv MODE c-shared
  LINK_FLAGS -Wl,-soname,${pselinv_soname} "-Wl,--version-script=${version_script}" -Wl,--no-undefined
  LIBRARIES -Wl,--whole-archive ${opener} -Wl,--no-whole-archive ${pselinv_embedded_libraries} ${pselinv_linked_libraries}
  DEPENDS "${version_script}" ${opener} ${pselinv_embedded_libraries})
file(CREATE_LINK ${pselinv_shared_name} "${pselinv_library_folder}/${pselinv_soname}" SYMBOLIC)
set(pselinv_shared_links "${pselinv_library_folder}/lib${pselinv_name}.so")
if(PSELINV_MPI)
  list(APPEND pselinv_shared_links "${pselinv_library_folder}/libpexsi.so")
endif()
foreach(link IN LISTS pselinv_shared_links)
  file(CREATE_LINK ${pselinv_soname} "${link}" SYMBOLIC)
endforeach()
add_custom_target(pselinv_shared ALL DEPENDS "${pselinv_shared_file}")

_pselinv_import(${pselinv_name}::pselinv SHARED "${pselinv_shared_file}" "${pselinv_include_folder}" ${PSELINV_MPI} GLOBAL)
set_target_properties(${pselinv_name}::pselinv PROPERTIES IMPORTED_SONAME ${pselinv_soname})
add_dependencies(${pselinv_name}::pselinv pselinv_shared)

if(PSELINV_HAVE_SUPERLU)
  _pselinv_import_superlu(GLOBAL)
endif()

# The three build modes compile to the same objects. The other two wait for the
# shared library and then find them in Go's cache.
pselinv_go_build("${pselinv_command_file}" PACKAGE ./cmd/pselinv MODE pie LIBRARIES ${pselinv_dependency_libraries})
add_custom_target(pselinv_command ALL DEPENDS "${pselinv_command_file}")
add_dependencies(pselinv_command pselinv_shared)
add_executable(${pselinv_name}::command IMPORTED GLOBAL)
set_target_properties(${pselinv_name}::command PROPERTIES IMPORTED_LOCATION "${pselinv_command_file}")
add_dependencies(${pselinv_name}::command pselinv_command)

if(PSELINV_STATIC)
  # Merging the archives into one object lets their internal symbols be made local; -d covers common ones.
  # The priority starts Go before the host's own constructors, where libpselinv/load.c can enclose it.
  set(go_archive "${PROJECT_BINARY_DIR}/go/libpselinv-go.a")
  set(merged_object "${PROJECT_BINARY_DIR}/go/pselinv.o")
  list(TRANSFORM exports PREPEND --keep-global-symbol= OUTPUT_VARIABLE keep_exports)
  pselinv_go_build("${go_archive}" PACKAGE ./libpselinv MODE c-archive)
  add_custom_command(OUTPUT "${pselinv_static_file}"
    COMMAND "${CMAKE_LINKER}" -r -d --whole-archive "${go_archive}" ${opener} --no-whole-archive
      ${pselinv_embedded_libraries} -o "${merged_object}"
    COMMAND "${CMAKE_OBJCOPY}" --wildcard ${keep_exports} --rename-section .init_array=.init_array.00102
      "${merged_object}"
    COMMAND "${CMAKE_AR}" rcsD "${pselinv_static_file}" "${merged_object}"
    DEPENDS "${go_archive}" ${opener} ${pselinv_embedded_libraries}
    VERBATIM)
  add_custom_target(pselinv_static ALL DEPENDS "${pselinv_static_file}")
  add_dependencies(pselinv_static pselinv_shared)

  _pselinv_import(${pselinv_name}::pselinv_static STATIC "${pselinv_static_file}" "${pselinv_include_folder}" ${PSELINV_MPI} GLOBAL)
  target_link_libraries(${pselinv_name}::pselinv_static INTERFACE ${pselinv_linked_libraries})
  add_dependencies(${pselinv_name}::pselinv_static pselinv_static)
endif()

if(PSELINV_MPI)
  _pselinv_import_pexsi(GLOBAL)
endif()

# The binaries contain Go's runtime, some Go modules and any embedded archives, whose licences ask to be passed on.
add_custom_target(pselinv_notices ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${pselinv_go_environment}
    "${CMAKE_COMMAND}" "-DGO=${GO_EXECUTABLE}" "-DTAGS=${pselinv_go_tags}" "-DOUTPUT=${PROJECT_BINARY_DIR}/generated/NOTICES"
    "-DARCHIVES=${pselinv_embedded_libraries}" -P "${CMAKE_CURRENT_LIST_DIR}/WriteNotices.cmake"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  VERBATIM)

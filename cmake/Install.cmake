# Install rules. Every installed file finds the others by a relative path.

# Hosts' build scripts look for PEXSI in lib, never in lib64.
if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_INSTALL_LIBDIR)
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Folder of the libraries, under the prefix")
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(generated "${PROJECT_BINARY_DIR}/generated")
set(templates "${CMAKE_CURRENT_LIST_DIR}")
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/${pselinv_name}")
set(doc_folder "${CMAKE_INSTALL_DATAROOTDIR}/doc/${pselinv_name}")

# The two builds can share a prefix. Fortran's sources serve the compilers that the module files do not.
if(PSELINV_MPI)
  set(command_name pselinv)
  set(include_folder "${CMAKE_INSTALL_INCLUDEDIR}")
  install(FILES ${pselinv_headers} DESTINATION "${include_folder}")
  install(DIRECTORY fortran/ DESTINATION "${include_folder}" PATTERN pselinv_nompi EXCLUDE)
else()
  set(command_name pselinv_serial)
  set(include_folder "${CMAKE_INSTALL_INCLUDEDIR}/pselinv_serial")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS fortran/pselinv_nompi/pselinv.f90)
  file(READ fortran/pselinv_nompi/pselinv.f90 module_source)
  string(REPLACE "'../" "'" module_source "${module_source}")
  file(CONFIGURE OUTPUT "${generated}/pselinv.f90" CONTENT "@module_source@" @ONLY)
  install(FILES "${pselinv_include_folder}/pselinv.h" "${generated}/pselinv.f90" DESTINATION "${include_folder}")
  install(DIRECTORY fortran/pselinv_parts DESTINATION "${include_folder}")

  # The command also gets the plain name, unless the MPI build has it.
  install(CODE "set(link \"${CMAKE_INSTALL_BINDIR}/pselinv\")")
  install(CODE [[
    cmake_path(ABSOLUTE_PATH link BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
    if(NOT EXISTS "$ENV{DESTDIR}${link}")
      cmake_path(GET link PARENT_PATH folder)
      file(MAKE_DIRECTORY "$ENV{DESTDIR}${folder}")
      file(CREATE_LINK pselinv_serial "$ENV{DESTDIR}${link}" SYMBOLIC)
      list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${link}")
    endif()]])
endif()
install(PROGRAMS "${pselinv_command_file}" TYPE BIN RENAME ${command_name})
install(FILES "${pselinv_shared_file}" "${pselinv_library_folder}/${pselinv_soname}" ${pselinv_shared_links} TYPE LIB)

if(PSELINV_STATIC)
  install(FILES "${pselinv_static_file}" TYPE LIB)
endif()
if(PSELINV_STATIC AND PSELINV_MPI)
  # libpexsi.a is a linker script, since hosts that name it do not know our dependencies.
  set(inputs ${pselinv_linked_libraries})
  list(FILTER inputs INCLUDE REGEX "^(/|-l)")
  list(TRANSFORM inputs REPLACE "^/.*" "\"\\0\"")
  list(JOIN inputs " " inputs)
  file(CONFIGURE OUTPUT "${generated}/libpexsi.a"
    CONTENT "/* GNU ld script */\nGROUP(libpselinv.a AS_NEEDED(@inputs@))\n" @ONLY)
  install(FILES "${generated}/libpexsi.a" TYPE LIB)
endif()

if(PSELINV_FORTRAN)
  install(TARGETS ${pselinv_fortran_targets} EXPORT pselinvFortran)
  install(EXPORT pselinvFortran NAMESPACE ${pselinv_name}:: DESTINATION "${package_folder}")
  install(DIRECTORY "${pselinv_module_folder}/" DESTINATION "${include_folder}" FILES_MATCHING PATTERN "*.mod")
endif()

install(FILES LICENSE CHANGELOG.md "${generated}/NOTICES" DESTINATION "${doc_folder}")
install(DIRECTORY docs/ DESTINATION "${doc_folder}")

# Installs the CMake package of that name, from <template>Config.cmake.in.
function(pselinv_install_package name template version)
  set(destination "${CMAKE_INSTALL_LIBDIR}/cmake/${name}")
  configure_package_config_file("${templates}/${template}Config.cmake.in" "${generated}/${name}Config.cmake"
    INSTALL_DESTINATION "${destination}"
    PATH_VARS CMAKE_INSTALL_BINDIR include_folder CMAKE_INSTALL_LIBDIR)
  write_basic_package_version_file("${generated}/${name}ConfigVersion.cmake"
    VERSION ${version} COMPATIBILITY SameMajorVersion)
  install(FILES "${generated}/${name}Config.cmake" "${generated}/${name}ConfigVersion.cmake"
    DESTINATION "${destination}")
endfunction()

pselinv_install_package(${pselinv_name} pselinv ${PROJECT_VERSION})
install(FILES "${templates}/pselinvImport.cmake" DESTINATION "${package_folder}")

# Installs <name>.pc and <name>-static.pc, which link the named libraries.
function(pselinv_install_pkg_config name version)
  file(RELATIVE_PATH to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
  string(REGEX REPLACE "/$" "" to_prefix "${to_prefix}")
  cmake_path(ABSOLUTE_PATH include_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  file(RELATIVE_PATH to_include "${CMAKE_INSTALL_PREFIX}" "${include_folder}")
  file(RELATIVE_PATH to_lib "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  list(JOIN pselinv_linked_libraries " " dependencies)
  set(description "Selected inversion of sparse matrices, without MPI")
  if(PSELINV_MPI)
    set(description "${PROJECT_DESCRIPTION}; compile with the wrappers of ${pselinv_mpi_family}")
  endif()

  list(TRANSFORM ARGN PREPEND -l OUTPUT_VARIABLE libraries)
  list(JOIN libraries " " libraries)
  set(link_flags "-L\${libdir} -Wl,-rpath,\${libdir} ${libraries}")
  configure_file("${templates}/pkg-config.pc.in" "${generated}/${name}.pc" @ONLY)
  install(FILES "${generated}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

  if(PSELINV_STATIC)
    string(REGEX REPLACE "-l([a-z_]+)" "-l:lib\\1.a" libraries "${libraries}")
    list(JOIN pselinv_rpath_flags " " rpath)
    set(link_flags "-L\${libdir} ${libraries} ${dependencies} ${rpath}")
    set(dependencies "")
    configure_file("${templates}/pkg-config.pc.in" "${generated}/${name}-static.pc" @ONLY)
    install(FILES "${generated}/${name}-static.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
  endif()
endfunction()

pselinv_install_pkg_config(${pselinv_name} ${PROJECT_VERSION} ${pselinv_name})
if(PSELINV_FORTRAN)
  pselinv_install_pkg_config(${pselinv_name}-fortran ${PROJECT_VERSION} ${pselinv_name}_fortran ${pselinv_name})
endif()

if(PSELINV_MPI)
  set(pexsi_version 2.0.0)
  pselinv_install_package(PEXSI PEXSI ${pexsi_version})
  pselinv_install_pkg_config(pexsi ${pexsi_version} pexsi)
endif()

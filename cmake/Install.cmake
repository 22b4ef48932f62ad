# Install rules. Every installed file finds the others by a relative path.

# Hosts' build scripts look for PEXSI in lib, never in lib64.
if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_INSTALL_LIBDIR)
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Folder of the libraries, under the prefix")
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(generated "${PROJECT_BINARY_DIR}/generated")
set(templates "${CMAKE_CURRENT_LIST_DIR}")
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/pselinv")
set(doc_folder "${CMAKE_INSTALL_DATAROOTDIR}/doc/pselinv")

install(PROGRAMS "${pselinv_command_file}" TYPE BIN)
install(FILES ${pselinv_headers} TYPE INCLUDE)
install(FILES "${pselinv_shared_file}" "${pselinv_library_folder}/${pselinv_soname}"
  "${pselinv_library_folder}/libpselinv.so" "${pselinv_library_folder}/libpexsi.so" TYPE LIB)

if(PSELINV_STATIC)
  # libpexsi.a is a linker script, since hosts that name it do not know our dependencies.
  set(inputs ${pselinv_dependency_libraries})
  list(FILTER inputs INCLUDE REGEX "^(/|-l)")
  list(TRANSFORM inputs REPLACE "^/.*" "\"\\0\"")
  list(JOIN inputs " " inputs)
  file(CONFIGURE OUTPUT "${generated}/libpexsi.a"
    CONTENT "/* GNU ld script */\nGROUP(libpselinv.a AS_NEEDED(@inputs@))\n" @ONLY)
  install(FILES "${pselinv_static_file}" "${generated}/libpexsi.a" TYPE LIB)
endif()

if(PSELINV_FORTRAN)
  install(TARGETS ${pselinv_fortran_targets} EXPORT pselinvFortran)
  install(EXPORT pselinvFortran NAMESPACE pselinv:: DESTINATION "${package_folder}")
  install(DIRECTORY "${pselinv_module_folder}/" TYPE INCLUDE FILES_MATCHING PATTERN "*.mod")
endif()
# Module files serve one compiler; the sources serve the others.
install(DIRECTORY fortran/ TYPE INCLUDE)

# The binaries contain Go's runtime and some Go modules, whose licences ask to be passed on.
add_custom_command(TARGET pselinv_command POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E env ${pselinv_go_environment}
    "${CMAKE_COMMAND}" "-DGO=${GO_EXECUTABLE}" "-DOUTPUT=${generated}/NOTICES" -P "${templates}/WriteNotices.cmake"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  VERBATIM)
install(FILES LICENSE "${generated}/NOTICES" DESTINATION "${doc_folder}")
install(DIRECTORY docs/ DESTINATION "${doc_folder}")

# Installs the CMake package of that name.
function(pselinv_install_package name version)
  set(destination "${CMAKE_INSTALL_LIBDIR}/cmake/${name}")
  configure_package_config_file("${templates}/${name}Config.cmake.in" "${generated}/${name}Config.cmake"
    INSTALL_DESTINATION "${destination}"
    PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
  write_basic_package_version_file("${generated}/${name}ConfigVersion.cmake"
    VERSION ${version} COMPATIBILITY SameMajorVersion)
  install(FILES "${generated}/${name}Config.cmake" "${generated}/${name}ConfigVersion.cmake"
    DESTINATION "${destination}")
endfunction()

set(pexsi_version 2.0.0)
pselinv_install_package(pselinv ${PROJECT_VERSION})
pselinv_install_package(PEXSI ${pexsi_version})
install(FILES "${templates}/pselinvImport.cmake" DESTINATION "${package_folder}")

# Installs <name>.pc and <name>-static.pc, which link the named libraries.
function(pselinv_install_pkg_config name version)
  file(RELATIVE_PATH to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
  string(REGEX REPLACE "/$" "" to_prefix "${to_prefix}")
  file(RELATIVE_PATH to_include "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  file(RELATIVE_PATH to_lib "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  list(JOIN pselinv_dependency_libraries " " dependencies)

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

pselinv_install_pkg_config(pselinv ${PROJECT_VERSION} pselinv)
pselinv_install_pkg_config(pexsi ${pexsi_version} pexsi)
if(PSELINV_FORTRAN)
  pselinv_install_pkg_config(pselinv-fortran ${PROJECT_VERSION} pselinv_fortran pselinv)
endif()

# The Fortran modules. Only `pselinv` has code; f_ppexsi_interface is interfaces
# alone, so its users link no more than libpexsi.

set(pselinv_module_folder "${PROJECT_BINARY_DIR}/modules")
file(MAKE_DIRECTORY "${pselinv_module_folder}")
set(source_folder "${PROJECT_SOURCE_DIR}/fortran")
if(NOT PSELINV_MPI)
  string(APPEND source_folder /pselinv_nompi)
endif()
file(GLOB pselinv_fortran_sources CONFIGURE_DEPENDS "${source_folder}/*.[fF]90")

add_library(pselinv_fortran_objects OBJECT ${pselinv_fortran_sources})
set_target_properties(pselinv_fortran_objects PROPERTIES
  Fortran_MODULE_DIRECTORY "${pselinv_module_folder}" POSITION_INDEPENDENT_CODE ON)
if(PSELINV_MPI)
  target_link_libraries(pselinv_fortran_objects PRIVATE MPI::MPI_Fortran)
endif()
pselinv_enable_warnings(pselinv_fortran_objects)

# Adds pselinv::fortran<suffix>, on top of pselinv::pselinv<suffix>.
function(pselinv_add_fortran_library kind suffix)
  set(target pselinv_fortran${suffix})
  add_library(${target} ${kind} $<TARGET_OBJECTS:pselinv_fortran_objects>)
  add_library(${pselinv_name}::fortran${suffix} ALIAS ${target})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${pselinv_name}_fortran EXPORT_NAME fortran${suffix}
    VERSION ${PROJECT_VERSION} SOVERSION ${pselinv_soversion}
    LIBRARY_OUTPUT_DIRECTORY "${pselinv_library_folder}" ARCHIVE_OUTPUT_DIRECTORY "${pselinv_library_folder}"
    INSTALL_RPATH "$ORIGIN;${CMAKE_INSTALL_RPATH}")
  target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${pselinv_module_folder}>")
  target_link_libraries(${target} PUBLIC ${pselinv_name}::pselinv${suffix})
  set(pselinv_fortran_targets ${pselinv_fortran_targets} ${target} PARENT_SCOPE)
endfunction()

pselinv_add_fortran_library(SHARED "")
if(PSELINV_STATIC)
  pselinv_add_fortran_library(STATIC _static)
endif()

foreach(target PEXSI::PEXSI PEXSI::PEXSI_static)
  if(PSELINV_MPI AND TARGET ${target})
    target_include_directories(${target} INTERFACE "${pselinv_module_folder}")
    add_dependencies(${target} pselinv_fortran_objects)
  endif()
endforeach()

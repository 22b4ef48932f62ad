# A user's project that builds pselinv as a part of itself.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES ${LANGUAGES})

include(FetchContent)
FetchContent_Declare(pselinv GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
FetchContent_MakeAvailable(pselinv)

add_executable(c_host ../c/host.c)
target_link_libraries(c_host PRIVATE pselinv::pselinv)

if(Fortran IN_LIST LANGUAGES)
  add_library(problem STATIC ../fortran/problem.f90)
  add_executable(fortran_host ../fortran/pselinv_host.f90)
  target_link_libraries(fortran_host PRIVATE problem pselinv::fortran)
  add_executable(fortran_pexsi_host ../fortran/PEXSI_host.f90)
  target_link_libraries(fortran_pexsi_host PRIVATE problem PEXSI::PEXSI)
endif()

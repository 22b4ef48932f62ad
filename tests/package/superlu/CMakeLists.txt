# A user's project that calls SuperLU_DIST too.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES C)

find_package(pselinv REQUIRED COMPONENTS superlu)

add_executable(host host.c)
target_link_libraries(host PRIVATE pselinv::superlu)

cmake_minimum_required(VERSION 3.18)
project(footing LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(footing footing.cc)
target_link_libraries(footing PRIVATE StringBEM::stringbem)

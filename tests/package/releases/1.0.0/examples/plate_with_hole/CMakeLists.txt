cmake_minimum_required(VERSION 3.18)
project(plate_with_hole LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(plate_with_hole plate_with_hole.cc)
target_link_libraries(plate_with_hole PRIVATE StringBEM::stringbem)

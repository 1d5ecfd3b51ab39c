cmake_minimum_required(VERSION 3.18)
project(rubber_part LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(rubber_part rubber_part.cc)
target_link_libraries(rubber_part PRIVATE StringBEM::stringbem)

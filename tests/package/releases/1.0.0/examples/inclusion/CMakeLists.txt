cmake_minimum_required(VERSION 3.18)
project(inclusion LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(inclusion inclusion.cc)
target_link_libraries(inclusion PRIVATE StringBEM::stringbem)

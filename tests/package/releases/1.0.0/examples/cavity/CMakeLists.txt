cmake_minimum_required(VERSION 3.18)
project(cavity LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(cavity cavity.cc)
target_link_libraries(cavity PRIVATE StringBEM::stringbem)

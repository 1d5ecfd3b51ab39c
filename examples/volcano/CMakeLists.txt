cmake_minimum_required(VERSION 3.18)
project(volcano LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(volcano volcano.cc)
target_link_libraries(volcano PRIVATE StringBEM::stringbem)

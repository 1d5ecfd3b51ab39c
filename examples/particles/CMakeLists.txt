cmake_minimum_required(VERSION 3.18)
project(particles LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(particles particles.cc)
target_link_libraries(particles PRIVATE StringBEM::stringbem)

cmake_minimum_required(VERSION 3.18)
project(plastic_tunnel LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(plastic_tunnel plastic_tunnel.cc)
target_link_libraries(plastic_tunnel PRIVATE StringBEM::stringbem)

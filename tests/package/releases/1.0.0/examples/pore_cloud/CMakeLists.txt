cmake_minimum_required(VERSION 3.18)
project(pore_cloud LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(pore_cloud pore_cloud.cc)
target_link_libraries(pore_cloud PRIVATE StringBEM::stringbem)

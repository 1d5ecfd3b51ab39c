cmake_minimum_required(VERSION 3.18)
project(bracket LANGUAGES C CXX)

if(NOT TARGET StringBEM::stringbem)
  find_package(StringBEM REQUIRED)
endif()

add_executable(bracket bracket.cc)
target_link_libraries(bracket PRIVATE StringBEM::stringbem)
target_compile_definitions(bracket PRIVATE MODEL="${CMAKE_CURRENT_SOURCE_DIR}/bracket.step")

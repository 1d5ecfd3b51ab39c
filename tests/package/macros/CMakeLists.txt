# A user's project in the manner of deal.II's tutorials, which is a debug build by default.
cmake_minimum_required(VERSION 3.18)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(hole)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(StringBEM GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(StringBEM)
elseif(SOURCE)
  add_subdirectory(${SOURCE} stringbem)
else()
  find_package(StringBEM REQUIRED)
endif()

add_executable(hole ../hole.cc)
deal_ii_setup_target(hole ${FORCED_FLAVOUR})
target_link_libraries(hole StringBEM::stringbem)

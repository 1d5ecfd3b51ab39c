# A user's project that knows only StringBEM: installed, fetched from REPOSITORY, or in SOURCE.
cmake_minimum_required(VERSION 3.18)
project(hole CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(StringBEM GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(StringBEM)
elseif(SOURCE)
  add_subdirectory(${SOURCE} stringbem)
else()
  find_package(StringBEM ${WANTED_VERSION} REQUIRED)
endif()

add_executable(hole ../hole.cc)
target_link_libraries(hole PRIVATE StringBEM::stringbem)

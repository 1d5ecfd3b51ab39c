file(GLOB_RECURSE rest CONFIGURE_DEPENDS *.cc)
list(FILTER rest EXCLUDE REGEX "/source/(app|python|io/programs|io/programs/cad)/[^/]*$")

# Files named *_simd.cc are compiled once per instruction set, and include no deal.II header.
stringbem_take(rest simd_sources "_simd\\.cc$")

# These do arithmetic on single points, whose short loops are best unrolled and not vectorised.
stringbem_take(rest scalar_sources
  "/source/(quadrature/|geometry/(polynomial_map|patch|locator)|operators/rigid|solver/(right_hand|loads))")
stringbem_unite(scalar_sources scalar)

# deal.II's headers for meshes and matrices cost more than a folder of ours, so their users share a unit.
stringbem_take(rest heavy_sources "/source/coupling/[^/]*$")
foreach(file ${rest})
  file(STRINGS ${file} heavy REGEX "^#include <deal.II/(base/partitioner|dofs/|fe/|grid/|lac/)")
  list(FILTER heavy EXCLUDE REGEX lapack_templates)
  if(heavy AND NOT file MATCHES "/source/io/")
    list(APPEND heavy_sources ${file})
    list(REMOVE_ITEM rest ${file})
  endif()
endforeach()
stringbem_unite(heavy_sources deal_ii)

set(sources ${heavy_sources} ${simd_sources} ${scalar_sources})
while(rest)
  list(GET rest 0 first)
  get_filename_component(folder ${first} DIRECTORY)
  get_filename_component(folder ${folder} NAME)
  stringbem_take(rest folder_sources "/${folder}/[^/]*$")
  stringbem_unite(folder_sources ${folder})
  list(APPEND sources ${folder_sources})
endwhile()

add_library(stringbem SHARED ${sources})
add_library(StringBEM::stringbem ALIAS stringbem)
stringbem_configure(stringbem)
stringbem_precompile(stringbem)
target_compile_features(stringbem PUBLIC cxx_std_17)
target_include_directories(stringbem PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(stringbem PUBLIC StringBEM::deal_ii PRIVATE hwy::hwy ${CMAKE_DL_LIBS})
target_compile_options(stringbem PRIVATE -fno-semantic-interposition)
set_target_properties(stringbem PROPERTIES OUTPUT_NAME stringbem${STRINGBEM_SUFFIX})
# A wheel cannot hold the links between versions.
if(NOT SKBUILD)
  set_target_properties(stringbem PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

set(hot "")
if(STRINGBEM_FLAVOUR STREQUAL "RELEASE")
  set(hot -O3)
endif()
set_source_files_properties(${scalar_sources} PROPERTIES COMPILE_OPTIONS "${hot};-fno-tree-vectorize")
set_source_files_properties(${simd_sources} PROPERTIES COMPILE_OPTIONS "${hot};-ffp-contract=fast"
  SKIP_PRECOMPILE_HEADERS ON)

# Every instruction set costs a compilation. These are obsolete, or have vectors of unknown size.
set(unwanted "HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV")
if(hwy_VERSION VERSION_GREATER 1.0.3)
  # The bits below that of AVX3 are its later variants, which add nothing for floating point.
  string(APPEND unwanted "|(HWY_AVX3-1)")
endif()
target_compile_definitions(stringbem PRIVATE "HWY_DISABLED_TARGETS=(${unwanted})")

include(cmake/readers.cmake)

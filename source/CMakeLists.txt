file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/source/app/[^/]*$")

add_library(stringbem SHARED ${sources})
add_library(StringBEM::stringbem ALIAS stringbem)
stringbem_configure(stringbem)
stringbem_precompile(stringbem)
target_compile_features(stringbem PUBLIC cxx_std_17)
target_include_directories(stringbem PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(stringbem PUBLIC StringBEM::deal_ii PRIVATE hwy::hwy ${CMAKE_DL_LIBS})
target_compile_options(stringbem PRIVATE -fno-semantic-interposition)
set_target_properties(stringbem PROPERTIES OUTPUT_NAME stringbem${STRINGBEM_SUFFIX}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

set(hot "")
if(STRINGBEM_FLAVOUR STREQUAL "RELEASE")
  set(hot -O3)
endif()

# These do arithmetic on single points, whose short loops are best unrolled and not vectorised.
set(scalar_sources ${sources})
list(FILTER scalar_sources INCLUDE REGEX
  "/source/(quadrature/|geometry/(polynomial_map|patch|locator)|operators/rigid|solver/(right_hand|loads))")
set_source_files_properties(${scalar_sources} PROPERTIES COMPILE_OPTIONS "${hot};-fno-tree-vectorize")

# Files named *_simd.cc are compiled once per instruction set, and include no deal.II header.
set(simd_sources ${sources})
list(FILTER simd_sources INCLUDE REGEX "_simd\\.cc$")
set_source_files_properties(${simd_sources} PROPERTIES COMPILE_OPTIONS "${hot};-ffp-contract=fast"
  SKIP_PRECOMPILE_HEADERS ON)
target_compile_definitions(stringbem PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

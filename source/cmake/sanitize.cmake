# Whatever links the library is instrumented too, since the address sanitizer must be loaded first.
set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
target_compile_options(stringbem PUBLIC ${sanitizers} -fno-omit-frame-pointer)
target_link_options(stringbem PUBLIC ${sanitizers})

# In instrumented code, GCC takes the contents of an empty std::optional for a use without a value.
target_compile_options(stringbem PUBLIC
  $<BUILD_INTERFACE:$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>>)

# These checks take the address of every temporary, which keeps the vectorised kernels out of the
# registers and makes them too slow to test. Their accesses to arrays are still checked.
get_target_property(simd_sources stringbem SOURCES)
list(FILTER simd_sources INCLUDE REGEX "_simd\\.cc$")
set_property(SOURCE ${simd_sources} TARGET_DIRECTORY stringbem APPEND PROPERTY COMPILE_OPTIONS -O2
  -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,pointer-overflow,object-size)

set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES
  ${CMAKE_CURRENT_LIST_DIR}/sanitizer_environment.cmake)

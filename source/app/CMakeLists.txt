file(GLOB sources CONFIGURE_DEPENDS *.cc)
stringbem_unite(sources program)
add_executable(stringbem_program ${sources})
stringbem_configure(stringbem_program)
if(NOT STRINGBEM_UNITY_BUILD)
  stringbem_precompile(stringbem_program)
endif()
target_compile_definitions(stringbem_program PRIVATE STRINGBEM_VERSION="${PROJECT_VERSION}")
target_link_libraries(stringbem_program PRIVATE StringBEM::stringbem)
set_target_properties(stringbem_program PROPERTIES
  OUTPUT_NAME stringbem${STRINGBEM_SUFFIX} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT (top_level OR STRINGBEM_INSTALL OR STRINGBEM_BUILD_TESTS))
  set_target_properties(stringbem_program PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

# The numerical work is all in the library.
target_compile_options(stringbem_program PRIVATE $<$<CONFIG:Release>:-O1>)

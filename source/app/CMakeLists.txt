# What turns a parameter file into a problem serves the Python package too.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
stringbem_take(sources own_sources "/(main|run|results|session|documentation|outside_points|output_directory)\\.cc$")
stringbem_unite(sources problem)
add_library(stringbem_problem OBJECT ${sources})
set_target_properties(stringbem_problem PROPERTIES POSITION_INDEPENDENT_CODE ON EXCLUDE_FROM_ALL ON)

stringbem_unite(own_sources program)
add_executable(stringbem_program ${own_sources})
target_link_libraries(stringbem_program PRIVATE stringbem_problem)
set_target_properties(stringbem_program PROPERTIES
  OUTPUT_NAME stringbem${STRINGBEM_SUFFIX} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT (top_level OR STRINGBEM_INSTALL OR STRINGBEM_BUILD_TESTS))
  set_target_properties(stringbem_program PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

foreach(target stringbem_problem stringbem_program)
  stringbem_configure(${target})
  if(NOT STRINGBEM_UNITY_BUILD)
    stringbem_precompile(${target})
  endif()
  target_compile_definitions(${target} PRIVATE STRINGBEM_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${target} PRIVATE StringBEM::stringbem)
  # The numerical work is all in the library.
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

find_package(GTest REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.cc)
add_library(test_support STATIC ${support})
stringbem_configure(test_support)
# Tests compile faster like this, and GCC 14 shares a precompiled header only at one level.
set(test_optimisation $<$<CONFIG:Release>:-O1>)
if(STRINGBEM_SANITIZE)
  set(test_optimisation -O0)
endif()
target_compile_options(test_support PRIVATE ${test_optimisation})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC StringBEM::stringbem GTest::gtest GTest::gmock)
# GoogleMock does not compile after deal.II, whose macro Assert has the name of its function.
stringbem_precompile(test_support <gmock/gmock.h> <deal.II/base/function.h> <deal.II/grid/tria.h>)

set(test_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)

set(deadlock_seconds 900)
if(STRINGBEM_SANITIZE OR STRINGBEM_FLAVOUR STREQUAL "DEBUG")
  set(deadlock_seconds 5400)
endif()

# One program per folder: FOLDER/*.cc becomes test_FOLDER. The suites in FOLDER/ranks.cc, whose names
# end in OnRanks, also run on two and three ranks.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM folders support benchmarks package validation)
foreach(folder ${folders})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT sources)
    continue()
  endif()
  stringbem_unite_tests(sources ${folder})
  add_executable(test_${folder} ${sources})
  stringbem_configure(test_${folder})
  target_compile_options(test_${folder} PRIVATE ${test_optimisation})
  target_link_libraries(test_${folder} PRIVATE test_support)
  if(STRINGBEM_PRECOMPILE_HEADERS)
    target_precompile_headers(test_${folder} REUSE_FROM test_support)
  endif()
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${test_environment}")
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/ranks.cc)
    foreach(ranks 2 3)
      add_test(NAME ${folder}_on_${ranks}_ranks COMMAND ${DEAL_II_MPIEXEC} -n ${ranks}
        $<TARGET_FILE:test_${folder}> --gtest_filter=*OnRanks*)
      set_tests_properties(${folder}_on_${ranks}_ranks PROPERTIES
        ENVIRONMENT "${test_environment}" RUN_SERIAL ON TIMEOUT ${deadlock_seconds})
    endforeach()
  endif()
endforeach()

# What `./run quick` runs: where deal.II, MPI, the compiler or Highway most often differ.
add_custom_target(quick_tests)
add_dependencies(quick_tests stringbem_program test_base test_coupling test_io test_solver)
set_property(TEST base base_on_2_ranks io solver_on_2_ranks coupling_on_2_ranks
  PROPERTY LABELS quick)
# These repeat a part of other tests, so only `ctest -C quick` knows them.
add_test(NAME solver_quick CONFIGURATIONS quick
  COMMAND test_solver --gtest_filter=*Kirsch*:*Goodier*:Loads.*:Solver.*)
add_test(NAME coupling_quick CONFIGURATIONS quick
  COMMAND test_coupling --gtest_filter=-Convergence.*:*OnRanks*)
set_tests_properties(solver_quick coupling_quick PROPERTIES
  ENVIRONMENT "${test_environment}" LABELS quick)

add_subdirectory(app)
add_subdirectory(benchmarks)
add_subdirectory(package)
add_subdirectory(python)
add_subdirectory(validation)

# Debian's meshio and NumPy belong to the system's Python, which need not be the first on the path.
find_program(STRINGBEM_TEST_PYTHON python3 HINTS /usr/bin DOC "A Python with meshio and NumPy")
foreach(suite bad_input cad commands ground groups layers materials solutions)
  add_test(NAME program_${suite} COMMAND ${STRINGBEM_TEST_PYTHON} -B -m unittest test_${suite}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(program_${suite} PROPERTIES ENVIRONMENT
    "${test_environment};STRINGBEM=$<TARGET_FILE:stringbem_program>;MPIEXEC=${DEAL_II_MPIEXEC}")
endforeach()
set_property(TEST program_commands PROPERTY LABELS quick)

# Never built here. The target gives clang-tidy and editors the flags of the file.
add_library(package_user OBJECT EXCLUDE_FROM_ALL hole.cc)
stringbem_configure(package_user)
target_link_libraries(package_user PRIVATE StringBEM::stringbem)

# Only CI runs test_fetch.py, test_pip.py and test_release.py, which compile for minutes, and
# test_deb.py, which changes the system.
if(STRINGBEM_INSTALL)
  foreach(suite configure install headers)
    add_test(NAME package_${suite} COMMAND ${STRINGBEM_TEST_PYTHON} -B -m unittest test_${suite}
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(package_${suite} PROPERTIES
      ENVIRONMENT "${test_environment};STRINGBEM_BUILDS=${PROJECT_BINARY_DIR}")
  endforeach()
  set_property(TEST package_configure PROPERTY LABELS quick)
endif()

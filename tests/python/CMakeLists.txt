if(NOT TARGET stringbem_python)
  return()
endif()
# The interpreter is not built with the sanitizers, and so cannot load a module that is.
if(NOT STRINGBEM_SANITIZE)
  set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1
    STRINGBEM=$<TARGET_FILE:stringbem_program>)
  add_test(NAME python
    COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES ENVIRONMENT "${environment}")
endif()

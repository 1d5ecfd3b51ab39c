# The package stringbem: the module _core from the C++ files here, and the Python files around it.

# The system's NumPy belongs to the system's Python, which need not be the first on the path.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin DOC "The Python that the package is for")
if(SKBUILD)
  set(need REQUIRED)
else()
  set(need QUIET)
endif()
find_package(Python 3.10 ${need} COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG ${need})
endif()
if(NOT pybind11_FOUND)
  message(STATUS "StringBEM: Python's headers or pybind11 were not found, so there is no Python package")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cc)
stringbem_unite(sources python)
Python_add_library(stringbem_python MODULE WITH_SOABI ${sources})
stringbem_configure(stringbem_python)
target_compile_definitions(stringbem_python PRIVATE STRINGBEM_VERSION="${PROJECT_VERSION}")
target_link_libraries(stringbem_python PRIVATE pybind11::headers stringbem_problem StringBEM::stringbem)
target_compile_options(stringbem_python PRIVATE $<$<CONFIG:Release>:-O1>)
set(package ${PROJECT_BINARY_DIR}/python/stringbem)
set_target_properties(stringbem_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/stringbem
  stringbem/*.py stringbem/*.pyi stringbem/py.typed)
set(copies "")
foreach(file ${files})
  add_custom_command(OUTPUT ${package}/${file} DEPENDS stringbem/${file} COMMENT "Copying ${file}"
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/stringbem/${file} ${package}/${file})
  list(APPEND copies ${package}/${file})
endforeach()
add_custom_target(stringbem_python_files DEPENDS ${copies})
add_dependencies(stringbem_python stringbem_python_files)

if(SKBUILD)
  # A wheel has its own copy of the library, beside the module.
  set(destination stringbem)
  set_target_properties(stringbem PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  set_target_properties(stringbem_python PROPERTIES INSTALL_RPATH "$ORIGIN")
  install(TARGETS stringbem LIBRARY DESTINATION ${destination} COMPONENT python)
elseif(STRINGBEM_INSTALL AND STRINGBEM_FLAVOUR STREQUAL "RELEASE")
  set(STRINGBEM_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING
    "Where the Python package goes, within the prefix")
  set(destination ${STRINGBEM_INSTALL_PYTHONDIR}/stringbem)
  get_filename_component(full ${destination} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH to_library ${full} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(stringbem_python PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
else()
  return()
endif()
install(TARGETS stringbem_python LIBRARY DESTINATION ${destination} COMPONENT python)
install(DIRECTORY stringbem/ DESTINATION ${destination} COMPONENT python
  PATTERN __pycache__ EXCLUDE)

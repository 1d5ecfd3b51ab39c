# Each folder with a CMakeLists.txt is a tutorial and a project of its own, named like its program.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
file(GLOB projects CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(project ${projects})
  get_filename_component(name ${project} DIRECTORY)
  add_subdirectory(${name} projects/${name})
  stringbem_configure(${name})
  if(STRINGBEM_BUILD_TESTS)
    add_test(NAME tutorial_${name} COMMAND ${name}
      WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/projects/${name})
  endif()
endforeach()

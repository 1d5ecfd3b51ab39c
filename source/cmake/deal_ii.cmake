# How StringBEM depends on deal.II. Both its own build and the installed package include this file.

# deal.II's debug and release libraries differ in their ABI, and so StringBEM has the same two
# flavours. Sets `result` to the one that goes with the build type: DEBUG or RELEASE.
function(stringbem_flavour result)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  if((type STREQUAL "DEBUG" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
     OR NOT DEAL_II_BUILD_TYPE MATCHES "Release")
    set(${result} DEBUG PARENT_SCOPE)
  else()
    set(${result} RELEASE PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to the version and the features of deal.II, which its ABI also depends on.
function(stringbem_describe_deal_ii result)
  get_cmake_property(names VARIABLES)
  list(FILTER names INCLUDE REGEX "^DEAL_II_WITH_")
  list(REMOVE_DUPLICATES names)
  list(SORT names)
  set(description "deal.II ${DEAL_II_VERSION} with")
  foreach(name ${names})
    if(${name})
      string(REPLACE "DEAL_II_WITH_" " " feature ${name})
      string(APPEND description "${feature}")
    endif()
  endforeach()
  set(${result} "${description}" PARENT_SCOPE)
endfunction()

# Defines StringBEM::deal_ii: what a file that includes deal.II needs, without deal.II's own warning
# and optimisation flags.
function(stringbem_import_deal_ii flavour)
  if(NOT TARGET ${DEAL_II_TARGET_${flavour}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()

  # A parent project must see these same targets, for the check below, and not import its own.
  get_target_property(imported_in ${DEAL_II_TARGET_${flavour}} SOURCE_DIR)
  if(imported_in STREQUAL StringBEM_SOURCE_DIR)
    file(STRINGS ${DEAL_II_TARGET_CONFIG} targets REGEX "^add_(library|executable)\\(")
    list(TRANSFORM targets REPLACE "^[a-z_]+\\(([^ ]+) .*" "\\1")
    set_target_properties(${targets} PROPERTIES IMPORTED_GLOBAL ON)
  endif()

  add_library(StringBEM::deal_ii INTERFACE IMPORTED)
  target_include_directories(StringBEM::deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(StringBEM::deal_ii INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
  target_link_libraries(StringBEM::deal_ii INTERFACE ${DEAL_II_TARGET_${flavour}})

  # The headers of a deal.II that was built for one instruction set do not compile without it.
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${flavour}}")
  list(FILTER flags INCLUDE REGEX "^-m")
  target_compile_options(StringBEM::deal_ii INTERFACE ${flags})

  # CMake refuses a target that links both flavours, as DEAL_II_SETUP_TARGET(target DEBUG) would in
  # a release build. Its message quotes the name of the property, and nothing else of ours.
  set(rule DEAL_II_FLAVOUR_WHICH_MUST_FOLLOW_CMAKE_BUILD_TYPE)
  set_property(TARGET StringBEM::deal_ii PROPERTY COMPATIBLE_INTERFACE_STRING ${rule})
  foreach(type ${DEAL_II_BUILD_TYPES})
    set_property(TARGET ${DEAL_II_TARGET_${type}} PROPERTY INTERFACE_${rule} ${type})
  endforeach()
endfunction()

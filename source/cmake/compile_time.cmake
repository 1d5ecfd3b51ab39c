# Parsing deal.II's headers and instantiating their templates is most of the time that a file takes.
# A precompiled header saves the first, and suits those who edit. A unity build, which compiles many
# files as one, saves both, and suits those who build once.

# A parent project may have a compiler launcher that cannot cope with a precompiled header.
option(STRINGBEM_PRECOMPILE_HEADERS "Precompile the headers of deal.II" ${top_level})
string(COMPARE EQUAL "${top_level}" 0 embedded)
option(STRINGBEM_UNITY_BUILD "Compile the files of a folder as one" ${embedded})

function(stringbem_precompile target)
  if(STRINGBEM_PRECOMPILE_HEADERS)
    target_precompile_headers(${target} PRIVATE ${ARGN}
      <deal.II/base/point.h> <deal.II/base/symmetric_tensor.h> <mpi.h>
      <algorithm> <complex> <filesystem> <fstream> <functional> <iomanip> <map> <memory> <mutex>
      <numeric> <optional> <random> <set> <sstream> <variant>)
  endif()
endfunction()

# Replaces the list `variable` by one file with the given text.
function(stringbem_write_unit variable name text)
  set(unit ${CMAKE_CURRENT_BINARY_DIR}/units/${name}.cc)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC takes an included file for a header, and would warn of its anonymous namespace.
    string(PREPEND text "#pragma GCC diagnostic ignored \"-Wsubobject-linkage\"\n")
  endif()
  file(WRITE ${unit}.new "${text}")
  configure_file(${unit}.new ${unit} COPYONLY)
  set(${variable} ${unit} PARENT_SCOPE)
endfunction()

# In a unity build, replaces the files in the list `variable` by one that includes them. CMake's own
# UNITY_BUILD would leave out those that have options of their own.
function(stringbem_unite variable name)
  if(STRINGBEM_UNITY_BUILD AND ${variable})
    list(TRANSFORM ${variable} REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE lines)
    string(CONCAT text ${lines})
    stringbem_write_unit(unit ${name} "${text}")
    set(${variable} ${unit} PARENT_SCOPE)
  endif()
endfunction()

# The same for tests, which may share names: after all their headers, each gets a namespace.
function(stringbem_unite_tests variable name)
  if(NOT STRINGBEM_UNITY_BUILD)
    return()
  endif()
  set(headers "#include <gmock/gmock.h>\n")
  set(bodies "")
  foreach(file ${${variable}})
    file(STRINGS ${file} directives REGEX "^#(include|if|el|endif)")
    list(JOIN directives "\n" directives)
    string(APPEND headers "${directives}\n")
    get_filename_component(stem ${file} NAME_WE)
    string(APPEND bodies "namespace file_${stem}\n{\n#include \"${file}\"\n}\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${${variable}})
  stringbem_write_unit(unit ${name} "${headers}${bodies}")
  set(${variable} ${unit} PARENT_SCOPE)
endfunction()

# Moves the files whose path matches `pattern` from the list `from` into the list `to`.
function(stringbem_take from to pattern)
  set(taken ${${from}})
  list(FILTER taken INCLUDE REGEX "${pattern}")
  list(FILTER ${from} EXCLUDE REGEX "${pattern}")
  set(${from} ${${from}} PARENT_SCOPE)
  set(${to} ${taken} PARENT_SCOPE)
endfunction()

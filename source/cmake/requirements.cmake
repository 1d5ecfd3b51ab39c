# Refuses a deal.II that lacks something, by name, before anything is compiled.

# stringbem_require(WHO WAY_OUT VARIABLES...), for variables of deal.II's configuration.
function(stringbem_require who way_out)
  set(missing "")
  foreach(variable ${ARGN})
    if(NOT ${variable})
      list(APPEND missing ${variable})
    endif()
  endforeach()
  if(missing)
    list(JOIN missing " and " missing)
    message(FATAL_ERROR "${who} a deal.II with ${missing}, which the one in ${DEAL_II_PATH} lacks. "
      "Set DEAL_II_DIR to another in a new build directory${way_out}.")
  endif()
endfunction()

# stringbem_require_header(HEADER ADVICE). Only the preprocessor looks, so this is quick.
function(stringbem_require_header header advice)
  string(MAKE_C_IDENTIFIER "STRINGBEM_HAVE_${header}" found)
  if(NOT ${found})
    set(source ${PROJECT_BINARY_DIR}/CMakeFiles/${found}.cc)
    file(WRITE ${source} "#if !__has_include(<${header}>)\n#error\n#endif\n")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(${found} ${PROJECT_BINARY_DIR} ${source} LINK_LIBRARIES StringBEM::deal_ii)
  endif()
  if(NOT ${found})
    message(FATAL_ERROR "StringBEM needs the header ${header}, which neither the system nor the "
      "deal.II in ${DEAL_II_PATH} has. ${advice}")
  endif()
endfunction()

stringbem_require("StringBEM needs" ""
  DEAL_II_WITH_MPI DEAL_II_WITH_LAPACK DEAL_II_WITH_UMFPACK DEAL_II_WITH_MUPARSER)
if(STRINGBEM_BUILD_TESTS OR STRINGBEM_BUILD_EXAMPLES)
  stringbem_require("The tests and tutorials need"
    ", or pass -DSTRINGBEM_BUILD_TESTS=OFF -DSTRINGBEM_BUILD_EXAMPLES=OFF"
    DEAL_II_WITH_TRILINOS DEAL_II_WITH_P4EST)
endif()

find_file(deal_ii_config_h deal.II/base/config.h NO_DEFAULT_PATH
  HINTS ${DEAL_II_PATH}/${DEAL_II_INCLUDE_RELDIR} ${DEAL_II_PATH}/include)
mark_as_advanced(deal_ii_config_h)
if(deal_ii_config_h)
  file(STRINGS ${deal_ii_config_h} wide_indices REGEX "^#define LAPACK_WITH_64BIT_BLAS_INDICES")
  if(wide_indices)
    message(FATAL_ERROR "StringBEM needs a LAPACK with 32-bit indices, but the deal.II in "
      "${DEAL_II_PATH} was configured with LAPACK_WITH_64BIT_BLAS_INDICES.")
  endif()
endif()

# deal.II does not install all headers of the libraries that it bundles.
stringbem_require_header(boost/locale/encoding_utf.hpp
  "Build deal.II on a whole Boost, and not on its bundled one.")
if(top_level OR STRINGBEM_INSTALL OR STRINGBEM_BUILD_PYTHON)
  stringbem_require_header(muParser.h
    "Install muParser, and build deal.II on that, not on its bundled one.")
endif()

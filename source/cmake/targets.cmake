# The settings of this project's own targets.

# Unoptimised kernels are too slow for use, so no flavour leaves this to the parent project's flags.
if(STRINGBEM_FLAVOUR STREQUAL "DEBUG")
  set(STRINGBEM_DEBUG_FLAGS -O1 -g1 CACHE STRING "Flags of the debug flavour: -O0;-g for a debugger")
  set(STRINGBEM_OPTIMISATION ${STRINGBEM_DEBUG_FLAGS})
  set(STRINGBEM_SUFFIX .g)
else()
  set(STRINGBEM_OPTIMISATION -O2)
  set(STRINGBEM_SUFFIX "")
endif()

function(stringbem_configure target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -fno-math-errno
    ${STRINGBEM_OPTIMISATION} $<$<BOOL:${STRINGBEM_WERROR}>:-Werror>)
  target_include_directories(${target} PRIVATE ${StringBEM_SOURCE_DIR}/source)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
endfunction()

# GNU ld takes many seconds over deal.II's libraries, for each program.
if(top_level)
  include(CheckLinkerFlag)
  foreach(linker lld gold)
    check_linker_flag(CXX -fuse-ld=${linker} STRINGBEM_HAVE_${linker})
    if(STRINGBEM_HAVE_${linker})
      add_link_options(-fuse-ld=${linker})
      break()
    endif()
  endforeach()
  set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
endif()

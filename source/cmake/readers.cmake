# The optional libraries of the mesh readers, and the programs in which GridIn and Gmsh run. The
# library finds those beside itself, in the build tree and once installed.
option(STRINGBEM_WITH_CAD "Read STEP, IGES and BREP, if Gmsh and OpenCASCADE are found" ON)
option(STRINGBEM_WITH_VTU "Read VTU and VTP, as far as Expat, zlib, LZ4 and liblzma are found" ON)
set(io ${CMAKE_CURRENT_SOURCE_DIR}/io)

# Appends to a property of a source, which in a unity build is that of its folder's unit.
function(stringbem_set_for source property value)
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(folder ${folder} NAME)
  set_property(SOURCE ${source} ${CMAKE_CURRENT_BINARY_DIR}/units/${folder}.cc
    APPEND PROPERTY ${property} ${value})
endfunction()

# Links one source of the library to an optional one, and defines STRINGBEM_WITH_<name> for it.
function(stringbem_optional_library name header library source)
  find_path(STRINGBEM_${name}_INCLUDE_DIR ${header})
  find_library(STRINGBEM_${name}_LIBRARY ${library})
  if(NOT (STRINGBEM_${name}_INCLUDE_DIR AND STRINGBEM_${name}_LIBRARY))
    message(STATUS "StringBEM: ${header} was not found, so VTU files that need it are refused")
    return()
  endif()
  target_link_libraries(stringbem PRIVATE ${STRINGBEM_${name}_LIBRARY})
  if(NOT STRINGBEM_${name}_INCLUDE_DIR IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    stringbem_set_for(${source} INCLUDE_DIRECTORIES ${STRINGBEM_${name}_INCLUDE_DIR})
  endif()
  stringbem_set_for(${source} COMPILE_DEFINITIONS STRINGBEM_WITH_${name})
endfunction()

if(STRINGBEM_WITH_VTU)
  stringbem_optional_library(EXPAT expat.h expat ${io}/vtk/xml.cc)
  stringbem_optional_library(ZLIB zlib.h z ${io}/vtk/binary_array.cc)
  stringbem_optional_library(LZ4 lz4.h lz4 ${io}/vtk/binary_array.cc)
  stringbem_optional_library(LZMA lzma.h lzma ${io}/vtk/binary_array.cc)
endif()

add_library(stringbem_reader_support OBJECT ${io}/programs/answer.cc ${io}/text.cc)
stringbem_configure(stringbem_reader_support)
target_include_directories(stringbem_reader_support PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(stringbem_reader_support SYSTEM PRIVATE
  $<TARGET_PROPERTY:StringBEM::deal_ii,INTERFACE_INCLUDE_DIRECTORIES>)

# Builds stringbem-<name> with the library, whose readers get its file name as `macro`.
function(stringbem_reader_program name macro)
  set(target stringbem_${name})
  set(file stringbem-${name}${STRINGBEM_SUFFIX})
  add_executable(${target} ${ARGN})
  stringbem_configure(${target})
  target_link_libraries(${target} PRIVATE stringbem_reader_support)
  # The work is done in the libraries that it calls.
  target_compile_options(${target} PRIVATE -O1)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file} INSTALL_RPATH_USE_LINK_PATH ON
    RUNTIME_OUTPUT_DIRECTORY
    $<IF:$<BOOL:${CMAKE_LIBRARY_OUTPUT_DIRECTORY}>,${CMAKE_LIBRARY_OUTPUT_DIRECTORY},${CMAKE_CURRENT_BINARY_DIR}>)
  add_dependencies(stringbem ${target})
  foreach(reader read.cc read_topography.cc)
    stringbem_set_for(${io}/${reader} COMPILE_DEFINITIONS ${macro}="${file}")
  endforeach()
  if(STRINGBEM_INSTALL)
    install(TARGETS ${target} RUNTIME DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT library)
  elseif(SKBUILD)
    install(TARGETS ${target} RUNTIME DESTINATION stringbem COMPONENT python)
  endif()
endfunction()

stringbem_reader_program(gridin STRINGBEM_GRID_IN_PROGRAM ${io}/programs/grid_in.cc)
target_link_libraries(stringbem_gridin PRIVATE StringBEM::deal_ii)

option(STRINGBEM_WITH_GDAL "Read GeoTIFF and ESRI ASCII grids, if GDAL is found" ON)
find_path(STRINGBEM_GDAL_INCLUDE_DIR gdal_frmts.h PATH_SUFFIXES gdal)
find_library(STRINGBEM_GDAL_LIBRARY gdal)
if(STRINGBEM_WITH_GDAL AND STRINGBEM_GDAL_INCLUDE_DIR AND STRINGBEM_GDAL_LIBRARY)
  stringbem_reader_program(raster STRINGBEM_RASTER_PROGRAM ${io}/programs/raster.cc)
  target_include_directories(stringbem_raster SYSTEM PRIVATE ${STRINGBEM_GDAL_INCLUDE_DIR})
  target_link_libraries(stringbem_raster PRIVATE ${STRINGBEM_GDAL_LIBRARY})
else()
  message(STATUS "StringBEM: GDAL is not used, so grids of heights are refused")
endif()

if(NOT STRINGBEM_WITH_CAD)
  return()
endif()
find_path(STRINGBEM_GMSH_INCLUDE_DIR gmsh.h)
find_library(STRINGBEM_GMSH_LIBRARY gmsh)
find_path(STRINGBEM_OCC_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
set(cad_libraries ${STRINGBEM_GMSH_LIBRARY})
# OpenCASCADE's own CMake package demands all its modules. Version 7.8 merged those for STEP.
foreach(names TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKTopAlgo TKBO TKShHealing
    TKXSBase "TKDESTEP;TKSTEP" "TKDESTEP;TKSTEPBase" "TKDEIGES;TKIGES")
  list(GET names -1 name)
  find_library(STRINGBEM_${name}_LIBRARY NAMES ${names})
  list(APPEND cad_libraries ${STRINGBEM_${name}_LIBRARY})
endforeach()
if("${cad_libraries};${STRINGBEM_GMSH_INCLUDE_DIR};${STRINGBEM_OCC_INCLUDE_DIR}" MATCHES NOTFOUND)
  message(STATUS "StringBEM: Gmsh or OpenCASCADE was not found, so CAD models are refused")
  return()
endif()
file(GLOB cad_sources CONFIGURE_DEPENDS ${io}/programs/cad/*.cc)
stringbem_unite(cad_sources cad)
stringbem_reader_program(cad STRINGBEM_CAD_PROGRAM ${cad_sources})
target_include_directories(stringbem_cad SYSTEM PRIVATE ${STRINGBEM_GMSH_INCLUDE_DIR}
  ${STRINGBEM_OCC_INCLUDE_DIR})
target_link_libraries(stringbem_cad PRIVATE ${cad_libraries})

# The files that differ between the flavours have different names, so one prefix can hold both.
# The components are `library` and `program`, which differ, `common`, and `python`.
include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/StringBEM)
string(TOLOWER ${STRINGBEM_FLAVOUR} flavour)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET stringbem_program APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
set_target_properties(stringbem stringbem_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS stringbem EXPORT StringBEMTargets LIBRARY COMPONENT library)
install(TARGETS stringbem_program RUNTIME COMPONENT program)
install(EXPORT StringBEMTargets NAMESPACE StringBEM:: DESTINATION ${config_dir}/${flavour}
  COMPONENT library)

stringbem_describe_deal_ii(deal_ii_description)
configure_file(source/cmake/StringBEMConfig.cmake.in cmake/StringBEMConfig.cmake @ONLY)
write_basic_package_version_file(cmake/StringBEMConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES source/cmake/deal_ii.cmake ${PROJECT_BINARY_DIR}/cmake/StringBEMConfig.cmake
  ${PROJECT_BINARY_DIR}/cmake/StringBEMConfigVersion.cmake
  DESTINATION ${config_dir} COMPONENT common)
install(DIRECTORY include/stringbem TYPE INCLUDE COMPONENT common)

# Laid out as in the checkout, so that the manual's links hold.
set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/stringbem)
install(FILES README.md DESTINATION ${doc_dir} COMPONENT common)
install(DIRECTORY doc examples DESTINATION ${doc_dir} COMPONENT common
  REGEX "/(doc|examples)/CMakeLists\\.txt$" EXCLUDE
  REGEX "/(output|build|__pycache__|Doxyfile\\.in|pictures\\.py|api\\.dox)$" EXCLUDE)

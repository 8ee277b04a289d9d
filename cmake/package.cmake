# What `cmake --install` adds to the libraries and the program, and the Debian package.

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/moldwright)
# A program written against one release works with every later one.
write_basic_package_version_file(moldwrightConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT moldwright NAMESPACE moldwright:: FILE moldwrightTargets.cmake
        DESTINATION ${config_folder})
install(FILES cmake/moldwrightConfig.cmake ${PROJECT_BINARY_DIR}/moldwrightConfigVersion.cmake
        DESTINATION ${config_folder})
install(DIRECTORY src/moldwright DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}
        FILES_MATCHING PATTERN *.hpp PATTERN detail EXCLUDE)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_SOURCE_GENERATOR "")
  set(CPACK_PACKAGE_CONTACT "The Moldwright project")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "CAD/CAM toolkit for grained plastic parts and their molds")
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Models, fits, grains, mills and simplifies molded parts.
The suggested packages are needed only to link its C++ libraries.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  file(STRINGS scripts/packages.txt libraries REGEX "^build .*-dev$")
  list(TRANSFORM libraries REPLACE "^build +" "")
  list(FILTER libraries EXCLUDE REGEX "^py")
  list(JOIN libraries ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
  if(TARGET moldwright_python)
    # The module loads into one minor version of Python, and links none.
    math(EXPR next_minor "${MOLDWRIGHT_PYTHON_MINOR} + 1")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS
        "python3 (>= 3.${MOLDWRIGHT_PYTHON_MINOR}~), python3 (<< 3.${next_minor}), python3-numpy")
    set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/prerm)
    set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  endif()
  include(CPack)
endif()

# What `cmake --install` and `cpack` put in place.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/oarp)
install(TARGETS oarp EXPORT oarp INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES core/include/oarp.h TYPE INCLUDE)
install(EXPORT oarp NAMESPACE oarp:: FILE oarp-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(oarp-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/oarp-config-version.cmake DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC RENAME copyright)

if(NOT TARGET oarpd)
  return()
endif()

install(TARGETS oarpd)
install(FILES packaging/oarpd.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/oarpd.service DESTINATION lib/systemd/system)
# The pages lie as they do in the source, so that the links between them hold.
install(FILES README.md CHANGELOG.md openapi.yaml TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN node_modules EXCLUDE)
install(CODE "set(folder \"${CMAKE_INSTALL_DOCDIR}\")")
install(CODE [[
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  string(PREPEND folder "$ENV{DESTDIR}")
]])
install(SCRIPT cmake/unlink_docs.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The oarp project" CACHE STRING "The package's Maintainer field")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Given a map and a robot, oarpd plans a short route that sweeps the floor.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ca-certificates) # for webhooks over HTTPS
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/postinst
                                       ${PROJECT_SOURCE_DIR}/packaging/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)

pkg_check_modules(SERVER_LIBRARIES REQUIRED IMPORTED_TARGET
                  libcurl libmicrohttpd libpq libsodium sqlite3>=3.37 zlib)
find_package(Threads REQUIRED)

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/migrations/*.sql ${PROJECT_SOURCE_DIR}/examples/floors/* dashboard/*)
list(APPEND embedded openapi.yaml)
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(
  OUTPUT embedded_files.c
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}"
          -DOUTPUT=embedded_files.c -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${embedded_paths}
  VERBATIM)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(oarpd ${sources} embedded_files.c)
oarp_layer(oarpd server)
# _GNU_SOURCE for sched_getaffinity, flock and POLLRDHUP.
target_compile_definitions(oarpd PRIVATE _GNU_SOURCE)
target_link_libraries(oarpd PRIVATE oarp_api PkgConfig::SERVER_LIBRARIES Threads::Threads)

# oarp::oarp, the core as other projects link it. It is a shared library because the core's own
# names have no prefix, and only a version script keeps them from clashing with the user's.
set_target_properties(oarp_core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(oarp_core PRIVATE -fno-semantic-interposition)

set(exported_symbols ${CMAKE_CURRENT_LIST_DIR}/exported.map)
add_library(oarp SHARED $<TARGET_OBJECTS:oarp_core>)
add_library(oarp::oarp ALIAS oarp)
target_link_libraries(oarp PRIVATE oarp_core)
target_link_options(oarp PRIVATE LINKER:--version-script=${exported_symbols} LINKER:--gc-sections)
target_include_directories(oarp INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
set_target_properties(oarp PROPERTIES
  LINKER_LANGUAGE C
  LINK_DEPENDS ${exported_symbols}
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR})

# A project that builds oarp with its own programs must install the library beside them.
if(NOT PROJECT_IS_TOP_LEVEL)
  include(GNUInstallDirs)
  install(TARGETS oarp LIBRARY NAMELINK_SKIP)
endif()

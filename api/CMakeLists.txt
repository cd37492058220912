pkg_check_modules(API_LIBRARIES REQUIRED IMPORTED_TARGET jansson)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(oarp_api STATIC ${sources})
oarp_layer(oarp_api api)
target_link_libraries(oarp_api PUBLIC oarp_core PkgConfig::API_LIBRARIES)

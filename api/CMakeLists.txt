pkg_check_modules(API_LIBRARIES REQUIRED IMPORTED_TARGET
                  expat geos icu-i18n icu-uc jansson libjpeg libpng libzip libzstd proj shapelib
                  sqlite3 yaml-0.1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(oarp_api STATIC ${sources})
oarp_layer(oarp_api api)
target_compile_definitions(oarp_api PRIVATE GEOS_USE_ONLY_R_API
                                    PUBLIC OARP_VERSION="${PROJECT_VERSION}")
target_link_libraries(oarp_api PUBLIC oarp_core PkgConfig::API_LIBRARIES)

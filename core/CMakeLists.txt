find_library(GLPK_LIBRARY glpk REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(oarp_core STATIC ${sources})
oarp_layer(oarp_core core)
target_include_directories(oarp_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_options(oarp_core PRIVATE -fno-math-errno)
target_link_libraries(oarp_core PUBLIC ${GLPK_LIBRARY} m)
# Counting bits and rounding are then one instruction each, as on every such processor since 2011.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(oarp_core PRIVATE -mpopcnt -msse4.1)
endif()

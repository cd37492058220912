cmake_minimum_required(VERSION 3.21)
project(oarp VERSION 0.1.0 LANGUAGES C DESCRIPTION "Coverage planning service")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(OARP_SERVICE "Build oarpd as well as the core library" ${PROJECT_IS_TOP_LEVEL})
option(OARP_WERROR "Treat warnings as errors" OFF)
set(OARP_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_POSIX_C_SOURCE=200809L)
# Fused multiply-adds would make a plan depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wvla -ffp-contract=off)
if(OARP_WERROR)
  add_compile_options(-Werror)
endif()
if(OARP_SANITIZE)
  add_compile_options(-fsanitize=${OARP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${OARP_SANITIZE})
endif()

# A layer's headers are visible, as "LAYER/name.h", only to the targets that link it. So an include
# that runs against server -> api -> core does not compile.
function(oarp_layer target layer)
  set(root ${PROJECT_BINARY_DIR}/layers/${layer})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${layer} ${root}/${layer} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

add_subdirectory(core)
if(OARP_SERVICE)
  find_package(PkgConfig REQUIRED)
  add_subdirectory(api)
endif()

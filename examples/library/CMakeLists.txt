# A project that plans with the core library. It takes an installed oarp if there is one, and
# otherwise builds the checkout that OARP_SOURCE names (a GIT_REPOSITORY would do as well).
cmake_minimum_required(VERSION 3.21)
project(sweep_room LANGUAGES C)

find_package(oarp 1 QUIET)
if(NOT oarp_FOUND)
  set(OARP_SOURCE ${CMAKE_CURRENT_SOURCE_DIR}/../.. CACHE PATH "A checkout of oarp")
  include(FetchContent)
  FetchContent_Declare(oarp SOURCE_DIR ${OARP_SOURCE})
  FetchContent_MakeAvailable(oarp)
endif()

foreach(program sweep_room resume_fleet)
  add_executable(${program} ${program}.c)
  target_link_libraries(${program} PRIVATE oarp::oarp)
endforeach()

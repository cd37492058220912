add_custom_target(fuzzers)
add_library(fuzz_harness STATIC harness.c)
target_compile_definitions(fuzz_harness PUBLIC GEOS_USE_ONLY_R_API)
target_link_libraries(fuzz_harness PUBLIC oarp_api)

# seeds.py has the seeds and words of each NAME.
function(oarp_fuzzer name source)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
  add_test(NAME fuzz_${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run --fresh $<TARGET_FILE:fuzz_${name}> -seed=1 -runs=5000)
endfunction()

foreach(format raster wkt json xml shapefile)
  oarp_fuzzer(${format} upload.c)
endforeach()
oarp_fuzzer(stored_map stored_map.c)
oarp_fuzzer(multipart multipart.c)
oarp_fuzzer(request request.c)

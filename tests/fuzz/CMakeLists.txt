add_custom_target(fuzzers)
add_library(fuzz_harness STATIC harness.c)
target_compile_definitions(fuzz_harness PUBLIC GEOS_USE_ONLY_R_API)
target_link_libraries(fuzz_harness PUBLIC oarp_api)

# seeds.py has the seeds and words of each NAME. RUNS is the length of its short run.
function(oarp_fuzzer name source runs)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
  add_test(NAME fuzz_${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run --fresh
                                     $<TARGET_FILE:fuzz_${name}> -seed=1 -runs=${runs})
endfunction()

foreach(format raster wkt json xml)
  oarp_fuzzer(${format} upload.c 5000)
endforeach()
foreach(format labels csv gpx nmea isoxml mission_planner geopackage valetudo)
  oarp_fuzzer(${format} upload.c 2000)
endforeach()
oarp_fuzzer(shapefile upload.c 300) # each .prj is a slow search of PROJ's database
oarp_fuzzer(stored_map stored_map.c 5000)
oarp_fuzzer(multipart multipart.c 20000)
oarp_fuzzer(request request.c 20000)

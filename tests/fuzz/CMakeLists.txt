# Each target, and the library that it reads with.
set(targets meshes points images gcode mold mlod)
set(libraries io io io nc language lod)

if(NOT MOLDWRIGHT_FUZZ)
  list(TRANSFORM libraries PREPEND moldwright::)
  moldwright_tests(fuzz ${libraries})
  target_compile_definitions(fuzz_tests PRIVATE MOLDWRIGHT_SEEDS="${CMAKE_CURRENT_SOURCE_DIR}/seeds/")
  # It links only with libFuzzer, but is compiled here too so that it is linted and cannot rot.
  add_library(fuzz_driver OBJECT driver/fuzzer.cpp)
  target_link_libraries(fuzz_driver PRIVATE test_support)
  target_compile_definitions(fuzz_driver PRIVATE MOLDWRIGHT_TARGET=images MOLDWRIGHT_MOST_BYTES=1)
  target_compile_options(fuzz_driver PRIVATE -O0)
  return()
endif()

set(checks -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
           -D_GLIBCXX_ASSERTIONS)
# The other libraries are only linked: instrumenting them would slow both the build and the runs.
foreach(library core mesh ${libraries})
  target_compile_options(moldwright_${library} PRIVATE ${checks} -fsanitize=fuzzer-no-link)
endforeach()

foreach(target library IN ZIP_LISTS targets libraries)
  add_executable(fuzz_${target} ${target}.cpp driver/fuzzer.cpp ../support/scratch.cpp)
  target_include_directories(fuzz_${target} PRIVATE ..)
  target_compile_definitions(fuzz_${target} PRIVATE MOLDWRIGHT_TARGET=${target})
  target_compile_options(fuzz_${target} PRIVATE ${checks})
  target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer,address,undefined)
  target_link_libraries(fuzz_${target} PRIVATE moldwright::${library})
endforeach()
target_compile_definitions(fuzz_images PRIVATE MOLDWRIGHT_MOST_BYTES=1000000)

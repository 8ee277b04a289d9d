find_package(benchmark REQUIRED)

add_executable(grain_bench grain_bench.cpp ${PROJECT_SOURCE_DIR}/tests/support/shapes.cpp
                           ${PROJECT_SOURCE_DIR}/tests/support/scratch.cpp)
target_include_directories(grain_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(grain_bench PRIVATE moldwright::grain benchmark::benchmark_main)
target_compile_definitions(grain_bench PRIVATE MOLDWRIGHT_PROGRAM="$<TARGET_FILE:moldwright>")
add_dependencies(grain_bench moldwright)

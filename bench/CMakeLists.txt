find_package(benchmark REQUIRED)

add_library(bench_support STATIC ${PROJECT_SOURCE_DIR}/tests/support/shapes.cpp
                                 ${PROJECT_SOURCE_DIR}/tests/support/scratch.cpp)
target_include_directories(bench_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(bench_support PUBLIC moldwright::io benchmark::benchmark_main)
target_compile_definitions(bench_support INTERFACE MOLDWRIGHT_PROGRAM="$<TARGET_FILE:moldwright>")

add_executable(grain_bench grain_bench.cpp)
target_link_libraries(grain_bench PRIVATE bench_support moldwright::grain)
add_dependencies(grain_bench moldwright)

find_package(GTest REQUIRED)
add_executable(tolerance_bench tolerance_bench.cpp
                               ${PROJECT_SOURCE_DIR}/tests/grain/relief_support.cpp
                               ${PROJECT_SOURCE_DIR}/tests/support/distances.cpp)
target_link_libraries(tolerance_bench PRIVATE bench_support moldwright::grain GTest::gtest)

add_executable(tiles_bench tiles_bench.cpp)
target_link_libraries(tiles_bench PRIVATE bench_support)
add_dependencies(tiles_bench moldwright)

add_executable(fit_bench fit_bench.cpp)
target_link_libraries(fit_bench PRIVATE bench_support moldwright::fit)
target_compile_definitions(fit_bench PRIVATE
                           MOLDWRIGHT_FITPACK="${CMAKE_CURRENT_SOURCE_DIR}/fitpack.py")

add_executable(mill_bench mill_bench.cpp peer.cpp)
target_link_libraries(mill_bench PRIVATE bench_support moldwright::mill)
add_dependencies(mill_bench moldwright)

# OpenCAMLib (LGPL) is measured beside us if CMAKE_PREFIX_PATH leads to an installed copy.
find_package(OpenCAMLib CONFIG QUIET)
if(OpenCAMLib_FOUND)
  target_link_libraries(mill_bench PRIVATE OpenCAMLib::ocl)
  target_compile_definitions(mill_bench PRIVATE MOLDWRIGHT_OPENCAMLIB)
endif()

find_library(OCCT_TKFillet_LIBRARY TKFillet REQUIRED)
add_executable(fillet_bench fillet_bench.cpp)
target_include_directories(fillet_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fillet_bench PRIVATE moldwright::surfacing ${OCCT_TKFillet_LIBRARY}
                      moldwright_occt benchmark::benchmark_main)

find_package(PkgConfig REQUIRED)
pkg_check_modules(openmesh REQUIRED IMPORTED_TARGET openmesh)
add_executable(lod_bench lod_bench.cpp decimater.cpp
                         ${PROJECT_SOURCE_DIR}/tests/support/featured_part.cpp)
target_link_libraries(lod_bench PRIVATE bench_support moldwright::lod PkgConfig::openmesh)
add_dependencies(lod_bench moldwright)

if(MOLDWRIGHT_VIEWER)
  moldwright_node_program(viewer_bench viewer_bench.ts)
endif()

cmake_minimum_required(VERSION 3.25)
project(moldwright VERSION 0.1.0 LANGUAGES CXX)

option(MOLDWRIGHT_TESTS "Build the tests" OFF)
option(MOLDWRIGHT_BENCHMARKS "Build the benchmarks" OFF)
option(MOLDWRIGHT_WERROR "Treat compiler warnings as errors" OFF)
option(MOLDWRIGHT_SANITIZE "Build with the address and undefined-behavior sanitizers" OFF)
option(MOLDWRIGHT_VIEWER "Build the command 'view', which needs Node and npm" ${PROJECT_IS_TOP_LEVEL})
option(MOLDWRIGHT_PYTHON "Build the Python module" ${PROJECT_IS_TOP_LEVEL})

include(cmake/targets.cmake)

# Lowest layer first. A folder includes only the folders of lower layers.
foreach(folder core mesh spline io cad nc surfacing fit lod part drawing grain tooling mill verify language)
  add_subdirectory(src/moldwright/${folder})
endforeach()
add_subdirectory(apps/cli)
if(MOLDWRIGHT_VIEWER)
  add_subdirectory(apps/viewer)
endif()
# An ordinary interpreter cannot load a sanitized module.
if(MOLDWRIGHT_PYTHON AND NOT MOLDWRIGHT_SANITIZE)
  add_subdirectory(python)
endif()
include(cmake/package.cmake)

if(MOLDWRIGHT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MOLDWRIGHT_BENCHMARKS)
  add_subdirectory(bench)
endif()

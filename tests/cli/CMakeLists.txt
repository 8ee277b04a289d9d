find_package(nlohmann_json REQUIRED)
moldwright_tests(cli moldwright::io nlohmann_json::nlohmann_json)
add_dependencies(cli_tests moldwright)
target_compile_definitions(cli_tests PRIVATE MOLDWRIGHT_PROGRAM="$<TARGET_FILE:moldwright>")
set_source_files_properties(chain_test.cpp simplify_test.cpp PROPERTIES
  COMPILE_DEFINITIONS MOLDWRIGHT_SOURCE="${PROJECT_SOURCE_DIR}")
if(TARGET PkgConfig::ompi)
  find_program(MPIRUN_PROGRAM NAMES mpirun.openmpi mpirun REQUIRED)
  set_source_files_properties(tiles_test.cpp PROPERTIES
                              COMPILE_DEFINITIONS MOLDWRIGHT_MPIRUN="${MPIRUN_PROGRAM}")
endif()

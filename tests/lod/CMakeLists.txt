moldwright_tests(lod moldwright::lod moldwright::part)
target_compile_definitions(lod_tests PRIVATE MOLDWRIGHT_TEST_FILES="${CMAKE_CURRENT_SOURCE_DIR}")

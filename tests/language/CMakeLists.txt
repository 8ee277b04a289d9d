moldwright_tests(language moldwright::grain moldwright::language moldwright::lod moldwright::mill)
target_compile_definitions(language_tests PRIVATE MOLDWRIGHT_SOURCE="${PROJECT_SOURCE_DIR}")

moldwright_tests(language moldwright::language)
target_compile_definitions(language_tests PRIVATE MOLDWRIGHT_SOURCE="${PROJECT_SOURCE_DIR}")

moldwright_tests(surfacing moldwright::surfacing)
# These tests project many points themselves.
target_compile_options(surfacing_tests PRIVATE -O1)

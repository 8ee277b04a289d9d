find_package(hwy REQUIRED)
moldwright_tests(grain moldwright::grain hwy::hwy)
# These tests walk over large meshes themselves.
target_compile_options(grain_tests PRIVATE -O1)

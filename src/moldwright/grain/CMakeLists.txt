find_package(hwy REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
moldwright_library(grain PUBLIC moldwright::part moldwright::io PRIVATE hwy::hwy PkgConfig::xxhash)

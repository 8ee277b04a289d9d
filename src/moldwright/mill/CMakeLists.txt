find_package(hwy REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(clipper REQUIRED IMPORTED_TARGET GLOBAL polyclipping)
moldwright_library(mill PUBLIC moldwright::part moldwright::nc PRIVATE hwy::hwy PkgConfig::clipper)

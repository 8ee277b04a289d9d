find_package(Eigen3 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
moldwright_library(grain PUBLIC moldwright::part moldwright::io
                   PRIVATE hwy::hwy PkgConfig::xxhash HEADERS Eigen3::Eigen)
set_source_files_properties(detail/digest.cpp PROPERTIES
                            COMPILE_DEFINITIONS MOLDWRIGHT_VERSION="${PROJECT_VERSION}")

find_package(Eigen3 REQUIRED NO_MODULE)
find_package(PkgConfig REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET GLOBAL libzstd)
moldwright_library(lod PUBLIC moldwright::core moldwright::mesh
                   PRIVATE PkgConfig::zstd ZLIB::ZLIB HEADERS Eigen3::Eigen)

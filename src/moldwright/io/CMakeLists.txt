find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)
# Debian's CMake files for libzip ask for its programs too.
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)
moldwright_library(io
  PUBLIC moldwright::mesh
  PRIVATE EXPAT::EXPAT FastFloat::fast_float JPEG::JPEG PNG::PNG TIFF::TIFF ZLIB::ZLIB
          PkgConfig::libzip)

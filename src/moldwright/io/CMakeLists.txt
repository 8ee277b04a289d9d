find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)
# Debian's CMake files for libzip ask for its programs too.
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
find_package(nlohmann_json REQUIRED)
moldwright_library(io
  PUBLIC moldwright::mesh
  PRIVATE EXPAT::EXPAT JPEG::JPEG PNG::PNG TIFF::TIFF ZLIB::ZLIB
          PkgConfig::libzip PkgConfig::xxhash
  HEADERS FastFloat::fast_float nlohmann_json::nlohmann_json)
# It runs once and holds a large header-only library: optimizing it would only slow the build.
set_source_files_properties(detail/manifest.cpp PROPERTIES COMPILE_OPTIONS -O0)

# Gives the targets moldwright::<folder>. They are static, so what they link must be found too.

include(CMakeFindDependencyMacro)
foreach(moldwright_needs EXPAT fmt hwy JPEG PkgConfig PNG TBB TIFF ZLIB)
  find_dependency(${moldwright_needs})
endforeach()
pkg_check_modules(clipper REQUIRED QUIET IMPORTED_TARGET polyclipping)
pkg_check_modules(libzip REQUIRED QUIET IMPORTED_TARGET libzip)
pkg_check_modules(xxhash REQUIRED QUIET IMPORTED_TARGET libxxhash)
pkg_check_modules(zstd REQUIRED QUIET IMPORTED_TARGET libzstd)

include(${CMAKE_CURRENT_LIST_DIR}/moldwrightTargets.cmake)

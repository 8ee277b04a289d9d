# The tests make their files with the formats' own libraries.
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
moldwright_tests(io moldwright::io JPEG::JPEG PNG::PNG TIFF::TIFF PkgConfig::libzip)

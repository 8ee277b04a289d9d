find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
moldwright_library(core PUBLIC fmt::fmt PRIVATE TBB::tbb)

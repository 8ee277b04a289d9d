find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nanoflann REQUIRED)
moldwright_library(fit PUBLIC moldwright::cad HEADERS Eigen3::Eigen nanoflann::nanoflann)

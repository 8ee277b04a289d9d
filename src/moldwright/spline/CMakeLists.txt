find_package(Eigen3 REQUIRED NO_MODULE)
moldwright_library(spline PUBLIC moldwright::core HEADERS Eigen3::Eigen)

find_package(Eigen3 REQUIRED NO_MODULE)
moldwright_library(spline PUBLIC moldwright::core PRIVATE Eigen3::Eigen)

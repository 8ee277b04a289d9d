find_package(Eigen3 REQUIRED NO_MODULE)
moldwright_library(lod PUBLIC moldwright::core moldwright::mesh PRIVATE Eigen3::Eigen)

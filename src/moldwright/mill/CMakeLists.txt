find_package(hwy REQUIRED)
moldwright_library(mill PUBLIC moldwright::part moldwright::nc PRIVATE hwy::hwy)

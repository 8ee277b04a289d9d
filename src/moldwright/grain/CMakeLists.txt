find_package(hwy REQUIRED)
moldwright_library(grain PUBLIC moldwright::part moldwright::io PRIVATE hwy::hwy)

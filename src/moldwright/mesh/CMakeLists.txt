moldwright_library(mesh PUBLIC moldwright::core)

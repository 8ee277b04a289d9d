moldwright_library(drawing PUBLIC moldwright::mesh)

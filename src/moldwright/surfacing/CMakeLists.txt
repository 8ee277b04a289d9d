moldwright_library(surfacing PUBLIC moldwright::cad)

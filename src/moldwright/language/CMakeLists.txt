moldwright_library(language PUBLIC moldwright::cad PRIVATE moldwright::io moldwright::surfacing)

moldwright_library(language PUBLIC moldwright::cad PRIVATE moldwright::fit moldwright::io moldwright::surfacing)

moldwright_library(part PUBLIC moldwright::cad moldwright::mesh PRIVATE moldwright::io)

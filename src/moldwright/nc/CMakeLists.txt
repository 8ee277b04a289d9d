moldwright_library(nc PUBLIC moldwright::core PRIVATE moldwright::io)

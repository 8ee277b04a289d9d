moldwright_library(verify PUBLIC moldwright::nc moldwright::part)

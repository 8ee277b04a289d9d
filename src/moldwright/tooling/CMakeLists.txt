moldwright_library(tooling PUBLIC moldwright::part)

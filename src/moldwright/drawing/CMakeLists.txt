moldwright_library(drawing PUBLIC moldwright::mesh moldwright::nc moldwright::part
                   PRIVATE moldwright::io)

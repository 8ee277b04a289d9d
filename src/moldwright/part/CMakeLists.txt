moldwright_library(part PUBLIC $<TARGET_NAME_IF_EXISTS:moldwright::cad> moldwright::mesh
                   PRIVATE $<TARGET_NAME_IF_EXISTS:moldwright::io>)

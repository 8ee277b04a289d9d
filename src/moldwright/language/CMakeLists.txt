moldwright_library(language
  PUBLIC moldwright::cad
  PRIVATE moldwright::drawing moldwright::fit moldwright::grain moldwright::io moldwright::lod
          moldwright::mill moldwright::surfacing moldwright::tooling moldwright::verify)

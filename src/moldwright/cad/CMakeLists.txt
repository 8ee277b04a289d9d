# Open CASCADE's own CMake package needs libraries that we do not use, and gives no include path.
find_path(OCCT_INCLUDE_DIR TopoDS_Shape.hxx PATH_SUFFIXES opencascade REQUIRED)
foreach(name TKSTEP TKSTEPAttr TKSTEPBase TKIGES TKXSBase TKBO TKPrim TKShHealing TKTopAlgo TKGeomAlgo TKBRep
             TKGeomBase TKG3d TKG2d TKMath TKernel)
  find_library(OCCT_${name}_LIBRARY ${name} REQUIRED)
  list(APPEND occt_libraries ${OCCT_${name}_LIBRARY})
endforeach()
add_library(moldwright_occt INTERFACE)
target_include_directories(moldwright_occt SYSTEM INTERFACE ${OCCT_INCLUDE_DIR})
target_link_libraries(moldwright_occt INTERFACE ${occt_libraries})
install(TARGETS moldwright_occt EXPORT moldwright)

moldwright_library(cad PUBLIC moldwright::mesh moldwright::spline PRIVATE moldwright_occt)

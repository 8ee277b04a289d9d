# The tests model their parts with Open CASCADE.
foreach(name TKFillet TKBool TKBO TKPrim)
  find_library(OCCT_${name}_LIBRARY ${name} REQUIRED)
  list(APPEND modeling_libraries ${OCCT_${name}_LIBRARY})
endforeach()
moldwright_tests(cad moldwright::cad ${modeling_libraries} moldwright_occt)
# These tests evaluate millions of points themselves.
set_source_files_properties(meshing_test.cpp PROPERTIES COMPILE_OPTIONS -O1)

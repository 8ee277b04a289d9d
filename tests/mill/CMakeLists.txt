find_package(hwy REQUIRED)
# The tests model their parts with Open CASCADE.
foreach(name TKBool TKBO TKPrim)
  find_library(OCCT_${name}_LIBRARY ${name} REQUIRED)
  list(APPEND modeling_libraries ${OCCT_${name}_LIBRARY})
endforeach()
moldwright_tests(mill moldwright::mill moldwright::verify hwy::hwy ${modeling_libraries}
                 moldwright_occt)
# These tests search by brute force.
set_source_files_properties(contact_test.cpp PROPERTIES COMPILE_OPTIONS -O1)

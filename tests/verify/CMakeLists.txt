# One test models its part with Open CASCADE.
find_library(OCCT_TKPrim_LIBRARY TKPrim REQUIRED)
moldwright_tests(verify moldwright::verify ${OCCT_TKPrim_LIBRARY} moldwright_occt)

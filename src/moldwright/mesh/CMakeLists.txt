# Only CGAL's kernel is used, which is under the LGPL. Its exact numbers come from GMP and MPFR.
find_path(CGAL_INCLUDE_DIR CGAL/Exact_predicates_inexact_constructions_kernel.h REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)

moldwright_library(mesh PUBLIC moldwright::core PRIVATE ${MPFR_LIBRARY} ${GMP_LIBRARY})
target_include_directories(moldwright_mesh SYSTEM PRIVATE ${CGAL_INCLUDE_DIR})
# The kernel's interval arithmetic switches the rounding mode.
set_source_files_properties(predicates.cpp PROPERTIES COMPILE_OPTIONS -frounding-math)

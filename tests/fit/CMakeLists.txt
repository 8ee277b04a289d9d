moldwright_tests(fit moldwright::fit moldwright::part)
# These tests search by brute force.
set_source_files_properties(fit_test.cpp PROPERTIES COMPILE_OPTIONS -O1)

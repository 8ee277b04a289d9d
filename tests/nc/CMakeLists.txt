moldwright_tests(nc moldwright::nc)
# These tests compare millions of points themselves.
set_source_files_properties(post_test.cpp PROPERTIES COMPILE_OPTIONS -O1)

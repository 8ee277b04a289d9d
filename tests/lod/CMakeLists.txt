moldwright_tests(lod moldwright::lod moldwright::part)

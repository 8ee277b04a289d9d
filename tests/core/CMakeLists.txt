moldwright_tests(core moldwright::core)

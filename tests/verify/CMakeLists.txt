moldwright_tests(verify moldwright::verify)

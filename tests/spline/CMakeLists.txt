moldwright_tests(spline moldwright::spline)

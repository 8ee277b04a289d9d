moldwright_tests(drawing moldwright::drawing)

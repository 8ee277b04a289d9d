moldwright_tests(drawing moldwright::drawing moldwright::surfacing)

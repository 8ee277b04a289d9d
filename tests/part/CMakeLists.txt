moldwright_tests(part moldwright::part)

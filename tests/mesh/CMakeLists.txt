moldwright_tests(mesh moldwright::mesh)

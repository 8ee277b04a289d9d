moldwright_tests(tooling moldwright::tooling)

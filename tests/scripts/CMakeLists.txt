add_test(NAME InstallPackages.TakesOnlyWhatIsMissing
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install-packages-test
                 ${PROJECT_SOURCE_DIR}/scripts/install-packages)

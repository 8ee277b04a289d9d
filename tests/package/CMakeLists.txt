# Built here only so that the linter knows its flags.
add_library(package_user OBJECT EXCLUDE_FROM_ALL user/grain_part.cpp)
target_link_libraries(package_user PRIVATE moldwright::grain)

set(script ${CMAKE_CURRENT_SOURCE_DIR}/package-test)
# Another project could not link the libraries of a sanitized build.
if(NOT MOLDWRIGHT_SANITIZE)
  add_test(NAME Package.GrainsWhenUnpacked
           COMMAND ${script} deb ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}
                   ${MOLDWRIGHT_PYTHON_PROGRAM})
endif()
add_test(NAME Package.GrainsWhenFetchedByGit
         COMMAND ${script} fetch ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
# It compiles the libraries again, so it starts first.
set_tests_properties(Package.GrainsWhenFetchedByGit PROPERTIES TIMEOUT 1500 COST 1000)

# The module is for the system's Python, which pyenv or conda would otherwise hide.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the module is for")
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
set(MOLDWRIGHT_PYTHON_PROGRAM ${Python_EXECUTABLE} PARENT_SCOPE)
set(MOLDWRIGHT_PYTHON_MINOR ${Python_VERSION_MINOR} PARENT_SCOPE)

# The package is put together here, so PYTHONPATH=build/python finds it.
set(package ${CMAKE_CURRENT_BINARY_DIR}/moldwright)
file(GLOB files CONFIGURE_DEPENDS moldwright/*.py moldwright/*.pyi moldwright/py.typed)
add_custom_command(
  OUTPUT copied
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy ${files} ${package}
  COMMAND ${CMAKE_COMMAND} -E touch copied
  DEPENDS ${files}
  COMMENT "Copying the Python package")

# It has its own ranks.cpp, without MPI: a script may start that in its own way.
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
Python_add_library(moldwright_python MODULE WITH_SOABI ${sources}
                   ${PROJECT_SOURCE_DIR}/apps/cli/ranks.cpp copied)
set_target_properties(moldwright_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_include_directories(moldwright_python PRIVATE ${PROJECT_SOURCE_DIR}/apps)
target_compile_definitions(moldwright_python PRIVATE MOLDWRIGHT_VERSION="${PROJECT_VERSION}")
# The time goes into the libraries, so optimizing more would only slow the build.
target_compile_options(moldwright_python PRIVATE -O1)
target_link_libraries(moldwright_python PRIVATE moldwright_commands pybind11::headers)
# With one exported symbol, nothing of ours can clash with another module's.
file(GENERATE OUTPUT exports CONTENT "{ global: PyInit__core; local: *; };\n")
target_link_options(moldwright_python PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports)

# Where Debian's Python looks depends on the prefix, which is known only when installing.
set(versioned lib/python3.${Python_VERSION_MINOR})
install(CODE "
  if(CMAKE_INSTALL_PREFIX MATCHES \"/usr/?$\")
    set(moldwright_site lib/python3/dist-packages)
  elseif(CMAKE_INSTALL_PREFIX MATCHES \"/usr/local/?$\")
    set(moldwright_site ${versioned}/dist-packages)
  else()
    set(moldwright_site ${versioned}/site-packages)
  endif()")
install(TARGETS moldwright_python DESTINATION "\${moldwright_site}/moldwright")
install(FILES ${files} DESTINATION "\${moldwright_site}/moldwright")

if(NOT TARGET moldwright_python)
  return()
endif()

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_test(NAME Python.${name} COMMAND ${MOLDWRIGHT_PYTHON_PROGRAM} -B -m pytest -q -W error
                                       -p no:cacheprovider ${script})
  set_tests_properties(Python.${name} PROPERTIES ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MOLDWRIGHT=$<TARGET_FILE:moldwright>")
endforeach()

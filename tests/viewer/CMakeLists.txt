if(NOT MOLDWRIGHT_VIEWER)
  return()
endif()

moldwright_node_program(viewer_server_tests server_test.ts)
moldwright_node_program(viewer_page_tests page_test.ts)
add_test(NAME Viewer.Server COMMAND ${NODE_PROGRAM} viewer_server_tests.cjs)
add_test(NAME Viewer.Page COMMAND ${NODE_PROGRAM} viewer_page_tests.cjs)
set_tests_properties(Viewer.Server Viewer.Page PROPERTIES ENVIRONMENT
  "MOLDWRIGHT=$<TARGET_FILE:moldwright>;NODE_PATH=${PROJECT_SOURCE_DIR}/node_modules")
# Chromium draws in software here, on every core.
set_tests_properties(Viewer.Page PROPERTIES PROCESSORS 2)

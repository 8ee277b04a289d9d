find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
# Its compile flags matter: without them the library's structs have other sizes.
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)
find_program(NODE_PROGRAM node REQUIRED)
find_program(NPM_PROGRAM npm REQUIRED)

# npm writes this file last, so it stands for the whole folder.
set(node_modules ${PROJECT_SOURCE_DIR}/node_modules/.package-lock.json)
add_custom_command(
  OUTPUT ${node_modules}
  COMMAND ${NPM_PROGRAM} ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund
  DEPENDS ${PROJECT_SOURCE_DIR}/package-lock.json
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Installing the npm packages of package-lock.json")
add_custom_target(npm_packages DEPENDS ${node_modules})

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS page/*.ts page/*.css)
add_custom_command(
  OUTPUT page_bundle.cpp
  COMMAND ${NODE_PROGRAM} ${CMAKE_CURRENT_SOURCE_DIR}/bundle.mjs page_bundle.cpp
  DEPENDS bundle.mjs ${page_sources} ${node_modules} npm_packages
  COMMENT "Bundling the viewer's page")

# It reads options with the command line's own classes, which the program brings.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(moldwright_viewer STATIC ${sources} page_bundle.cpp)
target_include_directories(moldwright_viewer PUBLIC ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(moldwright_viewer
  PUBLIC moldwright::drawing moldwright::io
  PRIVATE moldwright::fit moldwright::grain moldwright::language moldwright::lod moldwright::verify
          PkgConfig::httplib Threads::Threads ZLIB::ZLIB)
# The time goes into the libraries and into reply.cpp, so optimizing more would only slow the build.
list(FILTER sources EXCLUDE REGEX "/(reply|page|textures|program_tab)\\.cpp$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(moldwright PRIVATE moldwright_viewer)

# Bundles a test or a benchmark into <name>.cjs. It needs node_modules in NODE_PATH to run.
function(moldwright_node_program name source)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/viewer/*.ts)
  add_custom_command(
    OUTPUT ${name}.cjs
    COMMAND ${PROJECT_SOURCE_DIR}/node_modules/.bin/esbuild ${CMAKE_CURRENT_SOURCE_DIR}/${source}
            --bundle --platform=node --target=node18 --packages=external --log-level=warning
            --outfile=${name}.cjs
    DEPENDS ${source} ${sources} npm_packages)
  add_custom_target(${name} ALL DEPENDS ${name}.cjs)
  add_dependencies(${name} moldwright)
endfunction()

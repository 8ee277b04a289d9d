find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(moldwright ${sources})
set_target_properties(moldwright PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(moldwright PRIVATE moldwright::drawing moldwright::io moldwright::part
                      moldwright::fit moldwright::grain moldwright::language moldwright::lod
                      moldwright::mill moldwright::verify
                      CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads)
set_source_files_properties(command_line.cpp PROPERTIES
                            COMPILE_DEFINITIONS MOLDWRIGHT_VERSION="${PROJECT_VERSION}")
# These run once and hold large header-only libraries: optimizing them would only slow the build.
set_source_files_properties(command_line.cpp json.cpp PROPERTIES COMPILE_OPTIONS -O0)

install(TARGETS moldwright)

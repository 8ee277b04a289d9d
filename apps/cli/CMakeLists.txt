find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

# The commands are objects, so that each registers itself. The Python module runs them too.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|ranks|view_command)[.]cpp$")
add_library(moldwright_commands OBJECT ${sources})
set_target_properties(moldwright_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(moldwright_commands
  PUBLIC moldwright::drawing moldwright::io moldwright::part moldwright::fit moldwright::grain
         moldwright::language moldwright::lod moldwright::mill moldwright::tooling
         moldwright::verify Threads::Threads
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(moldwright main.cpp)
if(MOLDWRIGHT_VIEWER)
  target_sources(moldwright PRIVATE view_command.cpp)
endif()
set_target_properties(moldwright PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(moldwright PRIVATE moldwright_commands)
set_source_files_properties(command_line.cpp PROPERTIES
                            COMPILE_DEFINITIONS MOLDWRIGHT_VERSION="${PROJECT_VERSION}")
# These run once and hold large header-only libraries: optimizing them would only slow the build.
set_source_files_properties(command_line.cpp json.cpp PROPERTIES COMPILE_OPTIONS -O0)

# Only this one file sees MPI, and only its C interface.
add_library(moldwright_ranks STATIC ranks.cpp)
target_link_libraries(moldwright_ranks PRIVATE moldwright::io)
target_link_libraries(moldwright PRIVATE moldwright_ranks)
option(MOLDWRIGHT_MPI "Share tiles among MPI ranks, if Open MPI is installed" ON)
if(MOLDWRIGHT_MPI)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(ompi IMPORTED_TARGET GLOBAL ompi-c)
endif()
if(TARGET PkgConfig::ompi)
  target_link_libraries(moldwright_ranks PRIVATE PkgConfig::ompi)
  target_compile_definitions(moldwright_ranks PRIVATE MOLDWRIGHT_MPI OMPI_SKIP_MPICXX)
endif()

add_custom_command(
  OUTPUT moldwright.1.gz moldwright.bash
  COMMAND moldwright manual > moldwright.1
  COMMAND gzip -9 --no-name --force moldwright.1
  COMMAND moldwright manual --completion > moldwright.bash
  DEPENDS moldwright)
add_custom_target(moldwright_manual ALL DEPENDS moldwright.1.gz moldwright.bash)

install(TARGETS moldwright)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/moldwright.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/moldwright.bash RENAME moldwright
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

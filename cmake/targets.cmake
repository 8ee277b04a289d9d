# Compiler settings, and the function that turns a source folder into a library.

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

# Fused multiply-adds round differently, and the output must be the same bytes on every processor.
add_compile_options(-Wall -Wextra -Wshadow -Wpedantic -ffp-contract=off -fno-math-errno)
if(MOLDWRIGHT_WERROR)
  add_compile_options(-Werror)
endif()
if(MOLDWRIGHT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# Makes moldwright::<name> from every source in the current folder.
# PUBLIC and PRIVATE list what it links, and HEADERS the header-only libraries of its sources.
function(moldwright_library name)
  cmake_parse_arguments(ARG "" "" "PUBLIC;PRIVATE;HEADERS" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(moldwright_${name} STATIC ${sources})
  add_library(moldwright::${name} ALIAS moldwright_${name})
  target_compile_features(moldwright_${name} PUBLIC cxx_std_20)
  target_include_directories(moldwright_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  list(TRANSFORM ARG_HEADERS REPLACE "(.+)" "$<BUILD_INTERFACE:\\1>")
  target_link_libraries(moldwright_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE} ${ARG_HEADERS})
  # Position independent, so that a plug-in or the Python module can link it.
  set_target_properties(moldwright_${name} PROPERTIES EXPORT_NAME ${name}
                        POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(moldwright_${name} PRIVATE -fno-semantic-interposition)
  install(TARGETS moldwright_${name} EXPORT moldwright INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()

# A project that uses Moldwright: fetched if MOLDWRIGHT_URL is given, and otherwise installed.
cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES CXX)

if(MOLDWRIGHT_URL)
  include(FetchContent)
  FetchContent_Declare(moldwright GIT_REPOSITORY ${MOLDWRIGHT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(moldwright)
else()
  find_package(moldwright 0.1 REQUIRED)
endif()

add_executable(grain_part grain_part.cpp)
target_link_libraries(grain_part PRIVATE moldwright::grain)

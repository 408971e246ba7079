cmake_minimum_required(VERSION 3.24)
project(glwitness VERSION 0.1.0 LANGUAGES C CXX) # C++ only to link glslang

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
option(GLWITNESS_SANITIZE "Build with ASan and UBSan" OFF)
option(GLWITNESS_WERROR "Take warnings as errors" OFF)
option(GLWITNESS_SHIM_32 "Also build the shim for 32-bit x86, if the compiler can" ON)
option(BUILD_TESTING "Build the tests" ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/settings.cmake)

foreach(room formats wrapper reference validator replayer cli)
    add_subdirectory(${room})
endforeach()

add_custom_target(check_layers
                  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
                          -P ${PROJECT_SOURCE_DIR}/cmake/check_layers.cmake)
add_dependencies(glwitness check_layers)

include(cmake/package.cmake)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()

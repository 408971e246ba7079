set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/lib)

add_library(unit_main OBJECT support/unit.c)

# One test program for each room, linked with all of that room and only what the room may use.
add_custom_target(unit_tests)
foreach(room formats reference validator replayer)
    glwitness_sources(sources unit/${room})
    if(sources)
        add_executable(test_${room} ${sources})
        # The validator's own link options ask for all of it.
        set(whole "$<LINK_LIBRARY:WHOLE_ARCHIVE,${room}>")
        target_link_libraries(test_${room} unit_main PkgConfig::CUNIT
                              "$<IF:$<STREQUAL:${room},validator>,validator,${whole}>")
        add_dependencies(unit_tests test_${room})
        add_test(NAME unit/${room} COMMAND test_${room} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    endif()
endforeach()
target_link_libraries(test_validator ${SPIRV_TOOLS_LIBRARY})

# Programs that the system tests record, a folder for each topic.
file(GLOB program_lists CONFIGURE_DEPENDS programs/*/CMakeLists.txt)
foreach(list ${program_lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
endforeach()

add_subdirectory(piglit)

file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
foreach(script ${system_tests})
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME system/${name} COMMAND Python3::Interpreter -B -m unittest ${name}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/system)
    set_tests_properties(system/${name} PROPERTIES TIMEOUT 900
                         ENVIRONMENT GLWITNESS_TEST_BUILD=${PROJECT_BINARY_DIR})
endforeach()

if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
    add_subdirectory(fuzz)
endif()

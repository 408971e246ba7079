set(GENERATED ${PROJECT_BINARY_DIR}/generated)
set(generated_sources ${GENERATED}/api_tables.c ${GENERATED}/api_invoke.c
                      ${GENERATED}/api_memory.c ${GENERATED}/api_names.c ${GENERATED}/api_roles.c)
set(generated_headers ${GENERATED}/gl.h ${GENERATED}/api_ids.h ${GENERATED}/api_functions.def
                      ${GENERATED}/api_kinds.h)
file(GLOB generator CONFIGURE_DEPENDS api/generator/*)
list(FILTER generator EXCLUDE REGEX __pycache__)

# The generator leaves an unchanged file alone, so the stamp is what marks it as run.
add_custom_command(
    OUTPUT ${GENERATED}/stamp
    BYPRODUCTS ${generated_sources} ${generated_headers}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/api/generator/generate.py
            ${GL_XML} ${GENERATED}
    COMMAND ${CMAKE_COMMAND} -E touch ${GENERATED}/stamp
    DEPENDS ${generator} ${GL_XML}
    COMMENT "Generating the API tables from gl.xml")
add_custom_target(generated_api DEPENDS ${GENERATED}/stamp)

glwitness_sources(sources base api trace pixel checkpoint outside)
add_library(formats STATIC ${sources} ${generated_sources})
add_dependencies(formats generated_api)
target_link_libraries(formats PUBLIC PkgConfig::ZSTD PkgConfig::XXHASH Threads::Threads m)
if(GLWITNESS_HAS_32_BIT)
    add_library(formats32 STATIC ${sources} ${generated_sources})
    add_dependencies(formats32 generated_api)
    glwitness_for_32_bit(formats32)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set_source_files_properties(base/hash_avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-O3")
endif()

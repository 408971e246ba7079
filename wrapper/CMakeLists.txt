glwitness_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/i386/[^/]*$")
set_source_files_properties(entry_points.c PROPERTIES COMPILE_OPTIONS "-O1;-g0")
add_custom_target(shims)

# Builds a shim in FOLDER. The folder that Debian's loader has for $LIB gets a link to it.
function(add_shim target folder multiarch)
    add_library(${target} SHARED ${sources})
    add_dependencies(shims ${target})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME glwitness
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
    target_compile_definitions(${target} PRIVATE GLWITNESS_VERSION="${PROJECT_VERSION}")
    target_link_libraries(${target} PRIVATE ${ARGN} Threads::Threads ${CMAKE_DL_LIBS} m)
    target_link_options(${target} PRIVATE
        LINKER:-Bsymbolic,--exclude-libs,ALL,--as-needed,--gc-sections,-z,nodelete,-z,now)
    install(TARGETS ${target} LIBRARY DESTINATION ${folder})
    if(CMAKE_LIBRARY_ARCHITECTURE)
        set(link_folder ${PROJECT_BINARY_DIR}/lib/${multiarch})
        file(MAKE_DIRECTORY ${link_folder})
        file(CREATE_LINK ../../${folder}/libglwitness.so ${link_folder}/libglwitness.so SYMBOLIC)
        install(FILES ${link_folder}/libglwitness.so DESTINATION lib/${multiarch})
    endif()
endfunction()

# The shim brings no library into the program: a shared zstd would add its symbols to the program's
# lookups, and could be displaced by the program's own. libunwind is opened privately, when needed.
add_shim(wrapper ${GLWITNESS_LIBDIR} "${CMAKE_LIBRARY_ARCHITECTURE}"
         $<TARGET_FILE:formats> ${ZSTD_ARCHIVE} ${XXHASH_ARCHIVE})
add_dependencies(wrapper formats)

if(GLWITNESS_HAS_32_BIT)
    # As part of an archive, its functions are not exported.
    target_sources(formats32 PRIVATE i386/zstd.c)
    add_shim(wrapper32 lib32 i386-linux-gnu formats32)
    glwitness_for_32_bit(wrapper32)
endif()

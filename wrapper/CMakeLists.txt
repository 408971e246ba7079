glwitness_sources(sources .)
add_library(wrapper SHARED ${sources})
set_target_properties(wrapper PROPERTIES OUTPUT_NAME glwitness)
target_compile_definitions(wrapper PRIVATE GLWITNESS_VERSION="${PROJECT_VERSION}")
set_source_files_properties(entry_points.c PROPERTIES COMPILE_OPTIONS "-O1;-g0")

# The shim brings no library into the program: a shared zstd would add its symbols to the program's
# lookups, and could be displaced by the program's own. libunwind is opened privately, when needed.
find_library(ZSTD_ARCHIVE libzstd.a REQUIRED)
find_library(XXHASH_ARCHIVE libxxhash.a REQUIRED)
add_dependencies(wrapper formats)
target_link_libraries(wrapper PRIVATE $<TARGET_FILE:formats> ${ZSTD_ARCHIVE} ${XXHASH_ARCHIVE}
                                      Threads::Threads ${CMAKE_DL_LIBS} m)
target_link_options(wrapper PRIVATE
    LINKER:-Bsymbolic,--exclude-libs,ALL,--as-needed,--gc-sections,-z,nodelete,-z,now)
install(TARGETS wrapper LIBRARY DESTINATION ${GLWITNESS_LIBDIR})

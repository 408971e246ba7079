pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET GLOBAL libcjson)

glwitness_sources(sources rules hazards layer compare report)
list(FILTER sources EXCLUDE REGEX /layer/egl/)
add_library(validator STATIC ${sources})
target_link_libraries(validator PUBLIC reference PkgConfig::CJSON)
# Rules and entry points register themselves, so nothing refers to their files.
target_link_options(validator INTERFACE
                    "LINKER:--whole-archive,$<TARGET_FILE:validator>,--no-whole-archive")

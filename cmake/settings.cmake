set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The build tree has the installed layout, so programs find their libraries one way.
set(GLWITNESS_LIBDIR lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${GLWITNESS_LIBDIR})

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
                    -Wno-missing-field-initializers)
if(GLWITNESS_WERROR)
    add_compile_options(-Werror)
endif()
# A fused multiply-add would make the reference's bits depend on the compiler.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    add_compile_options(-fsigned-char) # It is so on x86, and a trace must mean the same on both.
endif()
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})

if(GLWITNESS_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
else() # clang leaves a sanitizer's symbols to the program
    add_link_options(LINKER:--no-undefined)
endif()

# Makes a target one for 32-bit x86. With SSE2 it leaves the program's x87 unit alone, and old
# programs call with a stack that is aligned to only 4 bytes.
function(glwitness_for_32_bit target)
    target_compile_options(${target} PRIVATE ${GLWITNESS_32_BIT_FLAGS} -msse2 -mfpmath=sse
                           -mstackrealign -ffunction-sections -fdata-sections -Wno-psabi)
    target_compile_definitions(${target} PRIVATE _FILE_OFFSET_BITS=64 _TIME_BITS=64 XXH_INLINE_ALL=)
    target_link_options(${target} PRIVATE -m32)
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

# Sets `variable` to the C files under the given folders.
function(glwitness_sources variable)
    list(TRANSFORM ARGN APPEND /*.c OUTPUT_VARIABLE patterns)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
    set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Finds all that the build needs, and names at once all that is missing, with Debian's packages.
include(CheckCSourceCompiles)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(missing "")
macro(need found what package)
    if(NOT ${found})
        string(APPEND missing "\n  ${what} (${package})")
    endif()
endmacro()

# Makes the target PkgConfig::NAME.
macro(need_module name module package)
    pkg_check_modules(${name} IMPORTED_TARGET GLOBAL ${module})
    need(${name}_FOUND ${module} ${package})
endmacro()

need_module(BROTLI libbrotlidec libbrotli-dev)
need_module(CJSON libcjson libcjson-dev)
need_module(DW libdw libdw-dev)
need_module(ELF libelf libelf-dev)
need_module(GLFW glfw3 libglfw3-dev)
need_module(HTTP libmicrohttpd libmicrohttpd-dev)
need_module(PNG libpng libpng-dev)
need_module(SNAPPY snappy libsnappy-dev)
need_module(X11_XCB x11-xcb libx11-xcb-dev)
need_module(XXHASH libxxhash libxxhash-dev)
need_module(ZLIB zlib zlib1g-dev)
need_module(ZSTD libzstd libzstd-dev)
if(BUILD_TESTING)
    need_module(CUNIT cunit libcunit1-dev)
    need_module(EPOXY epoxy libepoxy-dev)
endif()

find_library(ZSTD_ARCHIVE libzstd.a)
need(ZSTD_ARCHIVE "the static library libzstd.a" libzstd-dev)
find_library(XXHASH_ARCHIVE libxxhash.a)
need(XXHASH_ARCHIVE "the static library libxxhash.a" libxxhash-dev)
find_file(GL_XML gl.xml PATHS /usr/share/khronos-api /usr/local/share/khronos-api)
need(GL_XML "gl.xml, whose path can be given as -DGL_XML" khronos-api)

# A driver is loaded when it is asked for, so glwitness itself needs only the headers.
find_path(EGL_INCLUDE_DIR EGL/egl.h)
need(EGL_INCLUDE_DIR "the headers of EGL" libegl-dev)
find_path(GLX_INCLUDE_DIR GL/glx.h)
need(GLX_INCLUDE_DIR "the headers of GL and GLX" libgl-dev)
if(BUILD_TESTING)
    find_path(GLES_INCLUDE_DIR GLES3/gl3.h)
    need(GLES_INCLUDE_DIR "the headers of GL ES" libgles-dev)
    find_library(GLVND_LIBRARY OpenGL)
    need(GLVND_LIBRARY "the libraries of glvnd" libglvnd-dev)
endif()

# OpenEXR's pkg-config file would bring in its C++ libraries too.
find_path(EXR_INCLUDE_DIR openexr.h PATH_SUFFIXES OpenEXR)
need(EXR_INCLUDE_DIR "the headers of OpenEXR" libopenexr-dev)
find_path(IMATH_INCLUDE_DIR ImathConfig.h PATH_SUFFIXES Imath)
need(IMATH_INCLUDE_DIR "the headers of Imath" libimath-dev)
find_library(EXR_LIBRARY OpenEXRCore)
need(EXR_LIBRARY "the library OpenEXRCore" libopenexr-dev)

find_path(SPIRV_INCLUDE_DIR spirv/unified1/spirv.h)
need(SPIRV_INCLUDE_DIR "the headers of SPIR-V" spirv-headers)
find_library(SPIRV_CROSS_LIBRARY spirv-cross-c-shared)
need(SPIRV_CROSS_LIBRARY "the C library of SPIRV-Cross" libspirv-cross-c-shared-dev)

find_package(SPIRV-Tools CONFIG QUIET)
need(SPIRV-Tools_FOUND "the library SPIRV-Tools" spirv-tools)
set(SPIRV_TOOLS_LIBRARY $<IF:$<TARGET_EXISTS:SPIRV-Tools-static>,SPIRV-Tools-static,SPIRV-Tools>)

# The package of glslang 12 uses the targets of SPIRV-Tools without looking for them. Its file of
# versions accepts only its own major version, so that is checked here.
find_package(SPIRV-Tools-opt CONFIG QUIET)
find_package(glslang CONFIG QUIET)
if(glslang_VERSION VERSION_LESS 12)
    set(glslang_FOUND OFF)
endif()
need(glslang_FOUND "glslang 12 or later" "glslang-dev and glslang-tools")

if(missing)
    message(FATAL_ERROR "These are missing; Debian's names for them are in brackets:${missing}")
endif()

add_library(glslang_libraries INTERFACE)
target_link_libraries(glslang_libraries INTERFACE
                      glslang::glslang glslang::SPIRV glslang::glslang-default-resource-limits)

# The 32-bit shim needs only a C library of that kind. Debian keeps the kernel's headers, which
# serve both kinds, in the folder of the 64-bit one.
set(GLWITNESS_32_BIT_FLAGS -m32 -idirafter/usr/include/${CMAKE_LIBRARY_ARCHITECTURE})
if(GLWITNESS_SHIM_32 AND NOT GLWITNESS_SANITIZE AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(JOIN GLWITNESS_32_BIT_FLAGS " " CMAKE_REQUIRED_FLAGS)
    check_c_source_compiles("#include <errno.h>\nint main(void) { return errno; }" BUILDS_32_BIT)
    unset(CMAKE_REQUIRED_FLAGS)
    set(GLWITNESS_HAS_32_BIT ${BUILDS_32_BIT})
    if(NOT BUILDS_32_BIT)
        unset(BUILDS_32_BIT CACHE) # It is tried again, in case it has been installed since.
        message(NOTICE "The compiler cannot link with -m32, so no 32-bit shim is built.")
    endif()
endif()

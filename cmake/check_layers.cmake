# cmake -DSOURCE=FOLDER -P check_layers.cmake: fails if a file includes one from a layer above its
# own. A layer may use all that stand before it here.
cmake_minimum_required(VERSION 3.24)
set(layers formats
           reference/base reference/shader reference/compile_server reference/state
           reference/transfer reference/legacy reference/raster reference/bounds reference/commands
           reference/undefined reference/history
           validator replayer cli)
# The shim is loaded into other people's programs, so it stands apart and uses only the first.
set(apart wrapper)

function(check_layer layer allowed)
    list(JOIN allowed | allowed)
    file(GLOB_RECURSE files RELATIVE ${SOURCE} ${SOURCE}/${layer}/*.c ${SOURCE}/${layer}/*.h)
    foreach(file ${files})
        file(STRINGS ${SOURCE}/${file} includes REGEX "^#include \"[^\"]*/")
        list(FILTER includes EXCLUDE REGEX "\"(generated|${allowed})/")
        foreach(include ${includes})
            message(SEND_ERROR "${file} reaches upward: ${include}")
        endforeach()
    endforeach()
endfunction()

foreach(layer ${layers})
    list(APPEND below ${layer})
    check_layer(${layer} "${below}")
endforeach()
check_layer(${apart} "formats;${apart}")

file(GLOB folders LIST_DIRECTORIES true RELATIVE ${SOURCE} ${SOURCE}/reference/*)
list(REMOVE_ITEM folders ${layers} reference/CMakeLists.txt)
if(folders)
    message(SEND_ERROR "${folders} has no place among the layers of ${CMAKE_CURRENT_LIST_FILE}")
endif()

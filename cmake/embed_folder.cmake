# cmake -DFOLDER=PATH -DOUTPUT=FILE -P embed_folder.cmake: writes a C initialiser {name, content}
# for each text file of the folder.
cmake_minimum_required(VERSION 3.24)
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*)
foreach(name ${names})
    file(READ ${FOLDER}/${name} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND rows "{\"${name}\", \"${bytes}\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${rows}")

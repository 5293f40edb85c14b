# Settings shared by everything in this tree.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The hot loops are vectorised by hand, so -O3 would only lengthen the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# The build tree has the layout of an install prefix, so the executable finds its plugins alike in both.
set(LOZENGE_BINARY_DIR "${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR}")

set(LOZENGE_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                     -Wno-missing-field-initializers)
if(LOZENGE_STRICT)
    list(APPEND LOZENGE_WARNINGS -Werror)
endif()

if(LOZENGE_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
    # Checking every use of a pointer adds half to the time of compiling, and AddressSanitizer reports the bad accesses
    # anyway. Those checks stay on where bytes from outside are read: in the targets that have this property.
    set(reads_input "$<BOOL:$<TARGET_PROPERTY:LOZENGE_READS_INPUT>>")
    add_compile_options("$<$<NOT:${reads_input}>:-fno-sanitize=alignment,null,object-size,pointer-overflow,vptr>")
endif()

# add_subdirectory for each of the given folders that has a CMakeLists.txt.
function(lozenge_add_folders)
    foreach(folder IN LISTS ARGN)
        cmake_path(ABSOLUTE_PATH folder)
        if(EXISTS "${folder}/CMakeLists.txt")
            add_subdirectory("${folder}")
        endif()
    endforeach()
endfunction()

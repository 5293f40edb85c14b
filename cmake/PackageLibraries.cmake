# Run by cpack: adds the libraries that the binaries use to the package's dependencies.
#
# CPack's own SHLIBDEPS would make every user install Open MPI. The MPI module is loaded only under mpirun, whose own
# package brings those libraries, so it is left out here.
file(GLOB binaries "${CPACK_LOZENGE_LIBRARY_DIR}/../liblozenge_engine.so"
     "${CPACK_LOZENGE_LIBRARY_DIR}/plugins/*.so" "${CPACK_LOZENGE_LIBRARY_DIR}/modules/*.so")
list(FILTER binaries EXCLUDE REGEX "/modules/mpi[.]so$")

set(folder "${CPACK_PACKAGE_DIRECTORY}/_CPack_Packages/libraries")
file(WRITE "${folder}/debian/control" "")  # dpkg-shlibdeps runs only beside one.
execute_process(COMMAND dpkg-shlibdeps -O --ignore-missing-info "${CPACK_LOZENGE_PROGRAM}" ${binaries}
                WORKING_DIRECTORY "${folder}" RESULT_VARIABLE status OUTPUT_VARIABLE answer ERROR_VARIABLE complaints)
if(NOT status EQUAL 0 OR NOT answer MATCHES "shlibs:Depends=([^\n]+)")
    message(FATAL_ERROR "dpkg-shlibdeps, of the package dpkg-dev, failed: ${status}\n${complaints}")
endif()
string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${CMAKE_MATCH_1}")

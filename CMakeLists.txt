cmake_minimum_required(VERSION 3.22)
project(Lozenge VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Multisymplectic solver for multi-Hamiltonian PDEs")

option(LOZENGE_TESTS "Build the tests and the benchmark" OFF)
option(LOZENGE_STRICT "Treat compiler warnings as errors" OFF)
option(LOZENGE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(GNUInstallDirs)
include(cmake/BuildSettings.cmake)

add_subdirectory(sdk)
add_subdirectory(framework)
add_subdirectory(plugins)
include(cmake/Packaging.cmake OPTIONAL)

if(LOZENGE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

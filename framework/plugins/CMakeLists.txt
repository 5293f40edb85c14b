find_package(Boost 1.74 REQUIRED CONFIG)
find_package(LibArchive REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

add_subdirectory(host)
add_subdirectory(symbolic)
add_subdirectory(tools)

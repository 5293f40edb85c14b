cmake_minimum_required(VERSION 3.22)
project(client LANGUAGES CXX)

find_package(Lozenge REQUIRED)
add_executable(breather breather.cpp)
target_link_libraries(breather PRIVATE Lozenge::engine)

cmake_minimum_required(VERSION 3.22)
project(pinned-string LANGUAGES CXX)

find_package(Lozenge REQUIRED)
lozenge_add_plugin(pinned-string pinned-string.cpp)

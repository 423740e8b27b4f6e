# A client that has no C++ compiler.
cmake_minimum_required(VERSION 3.21)
project(client C)

find_package(metajit 0.1 REQUIRED)
add_executable(client client.c)
target_link_libraries(client PRIVATE metajit::metajit)

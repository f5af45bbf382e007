cmake_minimum_required(VERSION 3.22)
project(rotation_curve LANGUAGES CXX)

find_package(kamscan 0.1 REQUIRED)
add_executable(rotation_curve rotation_curve.cpp)
target_link_libraries(rotation_curve PRIVATE kamscan::kamscan)

# A project of its own, built against an installed Coffret:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=WHERE_IT_IS && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(coffret_examples LANGUAGES C CXX)

find_package(coffret 1.0 REQUIRED)
find_package(Threads REQUIRED)

add_executable(pack_and_unpack pack_and_unpack.cpp)
target_link_libraries(pack_and_unpack PRIVATE coffret::coffret)

add_executable(load_assets load_assets.cpp)
target_link_libraries(load_assets PRIVATE coffret::baseline_codecs Threads::Threads)

add_executable(backup backup.c)
target_link_libraries(backup PRIVATE coffret::coffret)

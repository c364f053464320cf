cmake_minimum_required(VERSION 3.22)
project(perkal VERSION 0.1.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(DEPENDENCIES REQUIRED IMPORTED_TARGET geos gdal sqlite3 yaml-0.1)

file(GLOB sources CONFIGURE_DEPENDS
  workflows/*.c agents/*.c constraints/*.c operators/*.c measures/*.c geometry/*.c rules/*.c store/*.c)
add_library(perkal STATIC ${sources})
target_include_directories(perkal PUBLIC include PRIVATE .)
target_compile_definitions(perkal PRIVATE _POSIX_C_SOURCE=200809L GEOS_USE_ONLY_R_API)
# No fused multiply-add: the same input must give the same map on every processor.
target_compile_options(perkal PRIVATE -Wall -Wextra -Wconversion -ffp-contract=off -fno-math-errno)
target_link_libraries(perkal PRIVATE PkgConfig::DEPENDENCIES Threads::Threads m)

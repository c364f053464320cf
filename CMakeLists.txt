cmake_minimum_required(VERSION 3.22)
file(STRINGS include/perkal/version.h version_line REGEX "^#define PK_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(perkal VERSION ${version} LANGUAGES C
  DESCRIPTION "Map generalization by constraints and agents")

option(PERKAL_SANITIZE "Build under AddressSanitizer and UBSan" OFF)
option(PERKAL_WERROR "Treat warnings as errors" OFF)
option(PERKAL_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
# Profiles must show the code that ships.
string(REPLACE -O2 -O3 CMAKE_C_FLAGS_RELWITHDEBINFO "${CMAKE_C_FLAGS_RELWITHDEBINFO}")

include(GNUInstallDirs)
include(cmake/linker_flags.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
set(least_sqlite 3.38) # for JSON and DROP COLUMN in SQL, which no symbol shows
set(dependencies geos>=3.11 gdal>=3.6 proj sqlite3>=${least_sqlite} yaml-0.1 libcrypto kissfft-float nlopt)
pkg_check_modules(DEPENDENCIES REQUIRED IMPORTED_TARGET ${dependencies})
# Debian 12's SuiteSparse has no pkg-config files. LDL is under the LGPL, so it is linked dynamically.
find_path(SUITESPARSE_INCLUDE_DIR ldl.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(LDL_LIBRARY ldl REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
include(cmake/iconv.cmake)

add_compile_definitions(_POSIX_C_SOURCE=200809L GEOS_USE_ONLY_R_API)
# No fused multiply-add: the same input must give the same map on every processor.
add_compile_options(-Wall -Wextra -Wconversion -ffp-contract=off -fno-math-errno)
if(PERKAL_WERROR)
  add_compile_options(-Werror)
endif()
if(PERKAL_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -O1 -g -fno-omit-frame-pointer -UNDEBUG)
  add_link_options(${sanitizers})
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
  base/*.c geometry/*.c model/*.c measures/*.c operators/*.c constraints/*.c agents/*.c audit/*.c
  rules/*.c store/*.c reports/*.c workflows/*.c)
add_library(perkal STATIC ${library_sources})
target_include_directories(perkal PUBLIC include PRIVATE .)
target_include_directories(perkal SYSTEM PRIVATE ${SUITESPARSE_INCLUDE_DIR})
target_link_libraries(perkal PRIVATE PkgConfig::DEPENDENCIES ${LDL_LIBRARY} ${AMD_LIBRARY}
  ${iconv_libraries} Threads::Threads m)
include(rules/presets.cmake)
include(store/styles.cmake)
include(reports/web.cmake)

# The command is a client like any other: it sees the public headers and nothing else.
file(GLOB command_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(perkal_command ${command_sources})
set_target_properties(perkal_command PROPERTIES OUTPUT_NAME perkal)
target_link_libraries(perkal_command PRIVATE perkal)

add_executable(chain_segments EXCLUDE_FROM_ALL bench/chain_segments.c)
target_include_directories(chain_segments PRIVATE .)
target_link_libraries(chain_segments PRIVATE perkal PkgConfig::DEPENDENCIES m)

# A build under the sanitizers is for the tests alone.
if(NOT PERKAL_SANITIZE)
  include(cmake/shared_library.cmake)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/package.cmake)
  endif()
endif()

if(PERKAL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# A project that uses Perkal: an installed one, or with -DPERKAL_URL=... one from a git repository.
cmake_minimum_required(VERSION 3.22)
project(generalize LANGUAGES C)

set(PERKAL_URL "" CACHE STRING "Perkal's git repository")
set(PERKAL_REVISION main CACHE STRING "A branch, tag or commit of that repository")
if(PERKAL_URL)
  include(FetchContent)
  FetchContent_Declare(perkal GIT_REPOSITORY ${PERKAL_URL} GIT_TAG ${PERKAL_REVISION})
  FetchContent_MakeAvailable(perkal)
else()
  find_package(perkal 0.1 REQUIRED)
endif()

add_executable(generalize ../generalize.c)
target_link_libraries(generalize PRIVATE perkal::perkal)

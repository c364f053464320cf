# glibc has iconv built in. But the folder of GDAL's headers may hold GNU libiconv's iconv.h, as
# conda's does, which then wins and needs its library. CMake's FindIconv does not see that.
include(CheckCSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_INCLUDES ${DEPENDENCIES_INCLUDE_DIRS})
check_c_source_compiles("#include <iconv.h>\nint main(void) { return !iconv_open(\"\", \"\"); }"
  HAVE_BUILT_IN_ICONV)
cmake_pop_check_state()
set(iconv_libraries "")
if(NOT HAVE_BUILT_IN_ICONV)
  find_library(ICONV_LIBRARY iconv HINTS ${DEPENDENCIES_LIBRARY_DIRS} REQUIRED)
  set(iconv_libraries ${ICONV_LIBRARY})
endif()

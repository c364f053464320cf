# Each tests/*/test_*.c is one cmocka program. It sees the internal headers and tests/support/.
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# The default linker opens GDAL's hundred dependencies anew for every program; these do not.
foreach(linker lld gold)
  check_linker_flag(C -fuse-ld=${linker} HAVE_LINKER_${linker})
  if(HAVE_LINKER_${linker})
    add_link_options(-fuse-ld=${linker})
    break()
  endif()
endforeach()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(support STATIC ${support_sources})
target_include_directories(support PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include .)
target_compile_definitions(support PUBLIC
  PK_TEST_COMMAND="${PROJECT_BINARY_DIR}/perkal" PK_TEST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(support PUBLIC perkal PkgConfig::CMOCKA PkgConfig::DEPENDENCIES m)

file(GLOB test_sources CONFIGURE_DEPENDS */test_*.c)
# These stand in for functions of the C library, in ways that only Linux and GNU's linkers allow.
check_linker_flag(C LINKER:--wrap=malloc HAVE_LINKER_WRAP)
if(NOT HAVE_LINKER_WRAP OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  list(FILTER test_sources EXCLUDE REGEX "/faults/")
endif()
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE support)
  # A test that calls nothing of GDAL starts without loading it.
  link_with_if_known(${name} --as-needed)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

if(TARGET test_faults_memory)
  foreach(allocator malloc calloc strdup open_memstream
      pk_arena_alloc pk_arena_zeroed pk_arena_copy pk_arena_grow pk_arena_printf)
    target_link_options(test_faults_memory PRIVATE LINKER:--wrap=${allocator})
  endforeach()
endif()

# The system's Python comes first, since that is the one with its Selenium and GDAL.
find_program(PERKAL_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
target_compile_definitions(support PUBLIC PK_TEST_PYTHON="${PERKAL_TEST_PYTHON}")
file(GLOB test_scripts CONFIGURE_DEPENDS */test_*.py)
foreach(script ${test_scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND ${PERKAL_TEST_PYTHON} -B ${script} $<TARGET_FILE:perkal_command>)
endforeach()

# libperkal.so is linked from the objects of the static library, which the command and the tests
# use, so each source is compiled once. Without interposition, calls inline as in a program.
set_target_properties(perkal PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(perkal PRIVATE -fno-semantic-interposition)

# It exports the functions that the public headers declare, and no others.
file(GLOB public_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/perkal/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${public_headers})
set(exports "")
foreach(header IN LISTS public_headers)
  file(READ ${header} text)
  string(REGEX MATCHALL "\n[a-z][a-z0-9_ ]*[ *]pk_[a-z0-9_]+\\(" declarations "${text}")
  list(FILTER declarations EXCLUDE REGEX "^\n(static|typedef) ")
  list(TRANSFORM declarations REPLACE ".*[ *](pk_[a-z0-9_]+)\\($" "\\1")
  foreach(name IN LISTS declarations)
    string(APPEND exports "    ${name};\n")
  endforeach()
endforeach()

# Releases only add to the interface, so this stays whatever their numbers.
set(interface_version 0)
set(version_script ${PROJECT_BINARY_DIR}/generated/exports.map)
file(CONFIGURE OUTPUT ${version_script} @ONLY
  CONTENT "PERKAL_@interface_version@ {\n  global:\n@exports@  local: *;\n};\n")

add_library(perkal_shared SHARED $<TARGET_OBJECTS:perkal>)
add_library(perkal::perkal ALIAS perkal_shared)
add_dependencies(perkal_shared perkal)
set_target_properties(perkal_shared PROPERTIES OUTPUT_NAME perkal EXPORT_NAME perkal
  VERSION ${PROJECT_VERSION} SOVERSION ${interface_version} LINKER_LANGUAGE C
  LINK_DEPENDS ${version_script})
get_target_property(needed_libraries perkal LINK_LIBRARIES)
target_link_libraries(perkal_shared PRIVATE ${needed_libraries})
link_with_if_known(perkal_shared --no-undefined --as-needed)
# Tried with a script that names nothing, since LLVM's linker refuses names that are missing.
file(CONFIGURE OUTPUT ${version_script}.trial CONTENT "{ global: *; };\n")
check_linker_flag(C LINKER:--version-script=${version_script}.trial HAVE_LINKER_VERSION_SCRIPT)
if(HAVE_LINKER_VERSION_SCRIPT)
  target_link_options(perkal_shared PRIVATE LINKER:--version-script=${version_script})
endif()
target_include_directories(perkal_shared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# The pages' HTML, CSS and JavaScript are built into the library, and Leaflet with them.
find_path(LEAFLET_DIR leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED
  DOC "The folder with leaflet.min.js and leaflet.css (Debian: libjs-leaflet)")
file(GLOB web_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/web/*.html
  ${CMAKE_CURRENT_LIST_DIR}/web/*.css ${CMAKE_CURRENT_LIST_DIR}/web/*.js)

# Leaflet's licence goes wherever its code does. A page has no source maps or images to fetch.
set(leaflet_notice ${CMAKE_CURRENT_LIST_DIR}/web/leaflet-licence.txt)
file(READ ${leaflet_notice} notice)
foreach(name leaflet.min.js leaflet.css)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${LEAFLET_DIR}/${name}
    ${leaflet_notice})
  file(READ ${LEAFLET_DIR}/${name} code)
  string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" code "${code}")
  string(REGEX REPLACE "url\\(images/[^)]*\\)" "none" code "${code}")
  if(name MATCHES "js$")
    string(PREPEND code "/*\n${notice}*/\n")
  endif()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${name} CONTENT "@code@" @ONLY)
  list(APPEND web_files ${PROJECT_BINARY_DIR}/generated/${name})
endforeach()

set(web_source ${PROJECT_BINARY_DIR}/generated/web_files.c)
add_custom_command(OUTPUT ${web_source}
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${web_source} -DHEADER=reports/pages/page.h -DTYPE=pk_web_file
    -DTABLE=pk_web_files "-DFILES=${web_files}" -P ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  DEPENDS ${web_files} ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  COMMENT "Embedding the report's files"
  VERBATIM)
target_sources(perkal PRIVATE ${web_source})

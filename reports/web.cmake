# The pages' HTML, CSS and JavaScript are built into the library, and Leaflet with them.
find_path(LEAFLET_DIR leaflet.css PATHS ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH}
  PATH_SUFFIXES share/javascript/leaflet lib/node_modules/leaflet/dist node_modules/leaflet/dist
  DOC "The folder with leaflet.css, and leaflet.min.js or leaflet.js")
if(NOT LEAFLET_DIR)
  message(FATAL_ERROR "Leaflet is missing. Install libjs-leaflet, or npm's leaflet, and then give "
    "-DLEAFLET_DIR=node_modules/leaflet/dist.")
endif()
file(GLOB web_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/web/*.html
  ${CMAKE_CURRENT_LIST_DIR}/web/*.css ${CMAKE_CURRENT_LIST_DIR}/web/*.js)

# Leaflet's licence goes wherever its code does. A page has no source maps or images to fetch.
set(leaflet_notice ${CMAKE_CURRENT_LIST_DIR}/web/leaflet-licence.txt)
file(READ ${leaflet_notice} notice)
foreach(name leaflet.min.js leaflet.css)
  set(original ${LEAFLET_DIR}/${name})
  if(NOT EXISTS ${original}) # npm's leaflet.js is the minified one
    string(REPLACE .min.js .js original ${original})
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${original} ${leaflet_notice})
  file(READ ${original} code)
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

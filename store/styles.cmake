# Every store/styles/*.qml is built into the library, under its name without the extension.
file(GLOB style_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/styles/*.qml)
set(style_source ${PROJECT_BINARY_DIR}/generated/styles.c)
add_custom_command(OUTPUT ${style_source}
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${style_source} -DHEADER=store/output/styles.h
    -DTYPE=pk_style_template -DTABLE=pk_style_templates -DSTEMS=ON "-DFILES=${style_files}"
    -P ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  DEPENDS ${style_files} ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  COMMENT "Embedding the styles"
  VERBATIM)
target_sources(perkal PRIVATE ${style_source})

# Every rules/presets/*.yaml is built into the library, under its name without the extension.
file(GLOB preset_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/presets/*.yaml)
set(preset_source ${PROJECT_BINARY_DIR}/generated/presets.c)
add_custom_command(OUTPUT ${preset_source}
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${preset_source} -DHEADER=rules/presets.h -DTYPE=pk_preset
    -DTABLE=pk_presets -DSTEMS=ON "-DFILES=${preset_files}"
    -P ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  DEPENDS ${preset_files} ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  COMMENT "Embedding the presets"
  VERBATIM)
target_sources(perkal PRIVATE ${preset_source})

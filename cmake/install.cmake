# What `cmake --install` gives. Every path is relative to the prefix, so the tree can be moved.
install(TARGETS perkal_command)
install(TARGETS perkal_shared EXPORT perkal-targets)
install(DIRECTORY include/perkal TYPE INCLUDE)
install(FILES rules/perkal.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/perkal)

file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/perkal.pc.in perkal.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/perkal.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/perkal)
write_basic_package_version_file(perkal-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT perkal-targets NAMESPACE perkal:: FILE perkal-targets.cmake
  DESTINATION ${package_folder})
file(CONFIGURE OUTPUT perkal-config.cmake @ONLY
  CONTENT "include(\"\${CMAKE_CURRENT_LIST_DIR}/perkal-targets.cmake\")\n")
install(FILES ${PROJECT_BINARY_DIR}/perkal-config.cmake
  ${PROJECT_BINARY_DIR}/perkal-config-version.cmake DESTINATION ${package_folder})

# The command writes these from the tables that its parser reads, so they cannot fall behind it.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_custom_command(OUTPUT perkal.1 perkal.bash DEPENDS perkal_command VERBATIM
    COMMAND perkal_command --manual > perkal.1
    COMMAND perkal_command --completion > perkal.bash)
  add_custom_target(perkal_manual ALL DEPENDS perkal.1 perkal.bash)
  install(FILES ${PROJECT_BINARY_DIR}/perkal.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/perkal.bash RENAME perkal
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

install(FILES README.md LICENSE reports/web/leaflet-licence.txt TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

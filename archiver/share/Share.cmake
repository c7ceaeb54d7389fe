# What other programs need to know of Coffret: the manual page, completions, magic for file(1) and MIME types.

install(FILES ${CMAKE_CURRENT_LIST_DIR}/coffret.magic DESTINATION ${CMAKE_INSTALL_DATADIR}/coffret)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/coffret.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(WARNING "The program cannot run here, so the manual page and the completions are left out")
  return()
endif()

# The program prints them itself, from the tables that --help comes from.
set(generated_files)
macro(coffret_generate what name destination)
  set(generated ${PROJECT_BINARY_DIR}/share/${name})
  add_custom_command(OUTPUT ${generated}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/share
    COMMAND coffret_archiver generate ${what} > ${generated}.new
    COMMAND ${CMAKE_COMMAND} -E rename ${generated}.new ${generated}
    DEPENDS coffret_archiver
    VERBATIM)
  install(FILES ${generated} DESTINATION ${destination})
  list(APPEND generated_files ${generated})
endmacro()

set(COFFRET_ZSH_COMPLETION_DIR ${CMAKE_INSTALL_DATADIR}/zsh/site-functions CACHE STRING
  "Where zsh's completion is installed; for the prefix /usr, Debian wants share/zsh/vendor-completions")

coffret_generate(man coffret.1 ${CMAKE_INSTALL_MANDIR}/man1)
coffret_generate(bash coffret.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
coffret_generate(zsh _coffret ${COFFRET_ZSH_COMPLETION_DIR})
coffret_generate(fish coffret.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
add_custom_target(coffret_manuals ALL DEPENDS ${generated_files})

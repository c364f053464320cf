include(CheckLinkerFlag)

# Gives the target those of the linker's flags that this linker knows. Only GNU's and LLVM's know all.
function(link_with_if_known target)
  foreach(flag IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER "HAVE_LINKER${flag}" known)
    check_linker_flag(C "LINKER:${flag}" ${known})
    if(${known})
      target_link_options(${target} PRIVATE "LINKER:${flag}")
    endif()
  endforeach()
endfunction()

# Sets ns3_minor from a version such as "3.37" or "3-dev".
function(read_ns3_minor version)
  if(version MATCHES "^3\\.([0-9]+)")
    set(minor ${CMAKE_MATCH_1})
  else()
    # A development tree counts as newer than any release.
    set(minor 999)
  endif()
  if(minor LESS 37)
    message(FATAL_ERROR "adaptive-manet needs ns-3.37 or later, and this is ns-${version}.")
  endif()
  set(ns3_minor ${minor} PARENT_SCOPE)
endfunction()

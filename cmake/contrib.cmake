# What the build needs to know inside an ns-3 source tree.

get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
if(NOT folder STREQUAL "adaptive-manet")
  message(FATAL_ERROR "Rename contrib/${folder} to contrib/adaptive-manet: ns-3 needs that name.")
endif()

include(cmake/ns3-version.cmake)
read_ns3_minor("${NS3_VER}")

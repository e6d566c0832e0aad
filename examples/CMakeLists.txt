set(libraries ${script_libraries} ${libinternet} ${libwifi})
list(FILTER libraries EXCLUDE REGEX "config-store") # Only the tests use it.

file(GLOB scripts RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *-example.cc)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  build_lib_example(NAME ${name} SOURCE_FILES ${script} LIBRARIES_TO_LINK ${libraries})
endforeach()

# An ns-3 tree builds a module's programs only from here.
file(GLOB parts RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ../manet-compare/*.cc)
build_lib_example(NAME manet-compare SOURCE_FILES ${parts} LIBRARIES_TO_LINK ${libraries})
if(TARGET manet-compare)
  target_link_libraries(manet-compare ${CMAKE_DL_LIBS})
endif()

# Inside an ns-3 tree this is a contrib module. Alone, it builds against an installed ns-3.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.16)
  project(adaptive-manet LANGUAGES CXX)
  include(cmake/standalone.cmake)
else()
  include(cmake/contrib.cmake)
endif()
include(cmake/rust.cmake)

add_compile_definitions(ADAPTIVE_MANET_NS3_MINOR=${ns3_minor})

# ns-3 wants paths relative to the module.
function(list_files variable)
  file(GLOB files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${files} PARENT_SCOPE)
endfunction()
list_files(sources cpp/*.cc ns3-module/model/*.cc ns3-module/model/*/*.cc ns3-module/helper/*.cc)
list_files(headers ns3-module/model/*.h ns3-module/model/*/*.h ns3-module/helper/*.h)
list(FILTER headers EXCLUDE REGEX /internal/)
list_files(test_sources ns3-module/test/*.cc)

# ns-3 finds a module's dependencies by reading this file, so those of the examples and the tests
# are named here too.
set(script_libraries
    ${libaodv} ${libapplications} ${libconfig-store} ${libcsma} ${libdsdv} ${libdsr}
    ${libflow-monitor} ${libinternet-apps} ${libmobility} ${libolsr} ${libpoint-to-point}
    ${libpropagation} ${libstats}
)
set(program_libraries ${script_libraries} ${libinternet} ${libwifi})
list(FILTER program_libraries EXCLUDE REGEX "config-store") # Only the tests use it.

build_lib(
  LIBNAME adaptive-manet
  SOURCE_FILES ${sources}
  HEADER_FILES ${headers}
  LIBRARIES_TO_LINK ${libaodv} ${libcore} ${libenergy} ${libflow-monitor} ${libinternet}
                    ${libmobility} ${libnetwork} ${libpropagation} ${libtraffic-control} ${libwifi}
                    ${rust_libraries}
  TEST_SOURCES ${test_sources}
)
add_subdirectory(manet-compare)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  include(cmake/python.cmake)
endif()

# The names of these targets differ between ns-3 versions.
foreach(target adaptive-manet libadaptive-manet libadaptive-manet-obj ${testadaptive-manet})
  if(TARGET ${target})
    add_dependencies(${target} adaptive-manet-rust)
    # Not for the whole folder, since ns-3 would export such paths to its users.
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_include_directories(${target} SYSTEM PRIVATE ${rust_include_dir})
  endif()
endforeach()
if(testadaptive-manet AND TARGET ${testadaptive-manet})
  target_link_libraries(${testadaptive-manet} ${script_libraries})
endif()

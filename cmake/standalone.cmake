# Builds against an installed ns-3, by standing in for the two functions that an ns-3 tree gives
# its modules. ns-3's own CMake and pkg-config files are broken in the usual packages, so the
# headers and libraries are found by name.

set(NS3_PREFIX "" CACHE PATH "Where ns-3 is installed, or the build folder of an ns-3 tree")
option(ADAPTIVE_MANET_WERROR "Treat warnings as errors" OFF)

if(NS3_PREFIX)
  set(prefixes ${NS3_PREFIX} ${NS3_PREFIX}/build)
else()
  set(prefixes /usr/local /usr)
endif()
foreach(prefix IN LISTS prefixes)
  file(GLOB cores ${prefix}/lib*/libns3*-core*.so ${prefix}/lib/*/libns3*-core*.so)
  list(FILTER cores EXCLUDE REGEX "-test[^/]*$")
  if(cores AND EXISTS ${prefix}/include/ns3/core-module.h)
    list(GET cores 0 ns3_core)
    set(ns3_include_dir ${prefix}/include)
    break()
  endif()
endforeach()
if(NOT ns3_core)
  message(FATAL_ERROR "No ns-3 under ${prefixes}: install libns3-dev, or set NS3_PREFIX.")
endif()

# Such as libns3.44-core.so, libns3-dev-core-debug.so, or Debian's libns3-core.so.37.
get_filename_component(ns3_library_dir ${ns3_core} DIRECTORY)
get_filename_component(core_file ${ns3_core} REALPATH)
include(cmake/ns3-version.cmake)
if(core_file MATCHES "libns3\\.([0-9]+)[^/]*$" OR core_file MATCHES "\\.so\\.([0-9]+)[.0-9]*$")
  read_ns3_minor("3.${CMAKE_MATCH_1}")
else()
  read_ns3_minor("3-dev")
endif()
message(STATUS "Building against ${core_file}")

string(REGEX MATCH "(libns3[^/]*-)core([^/]*)$" ignored ${ns3_core})
set(name_start ${CMAKE_MATCH_1})
set(name_end ${CMAKE_MATCH_2})
file(GLOB ns3_libraries RELATIVE ${ns3_library_dir} ${ns3_library_dir}/${name_start}*${name_end})
foreach(file IN LISTS ns3_libraries)
  string(REPLACE ${name_start} "" module ${file})
  string(REPLACE ${name_end} "" module ${module})
  set(lib${module} ${ns3_library_dir}/${file})
endforeach()

if(ns3_minor GREATER_EQUAL 46)
  set(CMAKE_CXX_STANDARD 23)
elseif(ns3_minor GREATER_EQUAL 41)
  set(CMAKE_CXX_STANDARD 20)
else()
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
# A copy of bin/ and lib/ then uses its own library, and stays as it is when this one is rebuilt.
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()
add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${ADAPTIVE_MANET_WERROR}>:-Werror>)
# A script may reach a library only by a TypeId's name. The old kind of rpath also serves the
# libraries that ns-3's own libraries need.
add_link_options(LINKER:--no-as-needed LINKER:--disable-new-dtags)
include_directories(${CMAKE_BINARY_DIR}/include)
include_directories(SYSTEM ${ns3_include_dir})
find_package(Threads REQUIRED)
enable_testing()

# Makes ns3/NAME.h for each public header, and ns3/adaptive-manet-module.h for all of them.
function(publish_headers)
  set(all "")
  foreach(header IN LISTS ARGN)
    get_filename_component(name ${header} NAME)
    file(GENERATE OUTPUT include/ns3/${name} CONTENT "#include \"${CMAKE_SOURCE_DIR}/${header}\"\n")
    string(APPEND all "#include <ns3/${name}>\n")
  endforeach()
  file(GENERATE OUTPUT include/ns3/adaptive-manet-module.h CONTENT "${all}")
endfunction()

function(build_lib)
  cmake_parse_arguments(
    arg "" LIBNAME "SOURCE_FILES;HEADER_FILES;LIBRARIES_TO_LINK;TEST_SOURCES" ${ARGN}
  )
  publish_headers(${arg_HEADER_FILES})
  add_library(adaptive-manet SHARED ${arg_SOURCE_FILES})
  set_target_properties(adaptive-manet PROPERTIES OUTPUT_NAME ns3-adaptive-manet)
  list(REMOVE_ITEM arg_LIBRARIES_TO_LINK ${rust_libraries})
  target_link_libraries(
    adaptive-manet PUBLIC ${arg_LIBRARIES_TO_LINK} PRIVATE ${rust_libraries} Threads::Threads
  )
  add_subdirectory(examples)

  add_executable(tests EXCLUDE_FROM_ALL ns3-module/test/standalone/main.cc ${arg_TEST_SOURCES})
  set_target_properties(tests PROPERTIES OUTPUT_NAME test-runner)
  target_link_libraries(tests adaptive-manet)
  set(testadaptive-manet tests PARENT_SCOPE)
  # Each file NAME-test-suite.cc holds the suite adaptive-manet-NAME.
  foreach(source IN LISTS arg_TEST_SOURCES)
    if(source MATCHES "([^/]*)-test-suite.cc$")
      set(suite adaptive-manet-${CMAKE_MATCH_1})
      add_test(NAME ${suite} COMMAND tests --suite=${suite} --verbose)
    endif()
  endforeach()
  file(GLOB captures CONFIGURE_DEPENDS ns3-module/test/*-capture.sh)
  foreach(script IN LISTS captures)
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME ${name} COMMAND ${script} $<TARGET_FILE:manet-compare>)
  endforeach()
  add_test(NAME manet-compare COMMAND ${CMAKE_SOURCE_DIR}/examples/manet-compare/test.sh
                                      $<TARGET_FILE:manet-compare>
  )
endfunction()

function(build_lib_example)
  cmake_parse_arguments(arg "" NAME "SOURCE_FILES;LIBRARIES_TO_LINK" ${ARGN})
  add_executable(${arg_NAME} ${arg_SOURCE_FILES})
  target_link_libraries(${arg_NAME} adaptive-manet ${arg_LIBRARIES_TO_LINK})
  if(arg_NAME MATCHES "-example$")
    add_test(NAME ${arg_NAME} COMMAND ${arg_NAME})
  endif()
endfunction()

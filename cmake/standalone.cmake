# Builds outside an ns-3 tree, by standing in for the two functions that a tree gives its modules.

option(ADAPTIVE_MANET_WERROR "Treat warnings as errors" OFF)
option(ADAPTIVE_MANET_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

# Makes include/ns3/NAME.h for each public header, and ns3/MODULE-module.h for all of them.
function(publish_headers module)
  set(all "")
  foreach(header IN LISTS ARGN)
    get_filename_component(name ${header} NAME)
    get_filename_component(path ${header} ABSOLUTE)
    set(stub ${CMAKE_BINARY_DIR}/include/ns3/${name})
    if(NOT path STREQUAL stub)
      file(GENERATE OUTPUT ${stub} CONTENT "#include \"${path}\"\n")
    endif()
    string(APPEND all "#include <ns3/${name}>\n")
  endforeach()
  file(GENERATE OUTPUT ${CMAKE_BINARY_DIR}/include/ns3/${module}-module.h CONTENT "${all}")
endfunction()

include(cmake/ns3-version.cmake)
if(FAST_NS3)
  include(cmake/fast-ns3.cmake)
else()
  include(cmake/installed-ns3.cmake)
endif()

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
# A copy of bin/ and lib/ then uses its own library, and stays as it is when this one is rebuilt.
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
if(ADAPTIVE_MANET_SANITIZE)
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
elseif(NOT CMAKE_BUILD_TYPE)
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
include(cmake/install.cmake)

function(build_lib)
  cmake_parse_arguments(
    arg "" LIBNAME "SOURCE_FILES;HEADER_FILES;LIBRARIES_TO_LINK;TEST_SOURCES" ${ARGN}
  )
  publish_headers(adaptive-manet ${arg_HEADER_FILES})
  add_library(adaptive-manet ${module_type} ${arg_SOURCE_FILES})
  set_target_properties(adaptive-manet PROPERTIES OUTPUT_NAME ns3-adaptive-manet)
  list(REMOVE_ITEM arg_LIBRARIES_TO_LINK ${rust_libraries})
  target_link_libraries(
    adaptive-manet PUBLIC ${arg_LIBRARIES_TO_LINK} PRIVATE ${rust_libraries} Threads::Threads
  )
  add_subdirectory(examples)
  if(FAST_NS3)
    target_sources(adaptive-manet PRIVATE cmake/fast-defaults.cc)
  else()
    install_module(${arg_HEADER_FILES})
  endif()
  if(FAST_SCRIPT)
    get_filename_component(name "${FAST_SCRIPT}" NAME_WE)
    add_executable(script "${FAST_SCRIPT}")
    set_target_properties(script PROPERTIES OUTPUT_NAME ${name})
    target_link_libraries(script adaptive-manet)
  endif()

  add_executable(tests EXCLUDE_FROM_ALL ns3-module/test/standalone/main.cc ${arg_TEST_SOURCES})
  set_target_properties(tests PROPERTIES OUTPUT_NAME test-runner)
  target_link_libraries(tests adaptive-manet)
  # The ConfigStore of ns-3's Python wheel names GTK functions, which nothing here calls.
  target_link_options(tests PRIVATE LINKER:--allow-shlib-undefined)
  set(testadaptive-manet tests PARENT_SCOPE)
  # Each file NAME-test-suite.cc holds the suite adaptive-manet-NAME.
  foreach(source IN LISTS arg_TEST_SOURCES)
    if(source MATCHES "([^/]*)-test-suite.cc$")
      set(suite adaptive-manet-${CMAKE_MATCH_1})
      add_test(NAME ${suite} COMMAND tests --suite=${suite} --verbose)
      file(STRINGS ${source} conformance REGEX "ConformanceSuite SUITE")
      if(conformance)
        set_tests_properties(${suite} PROPERTIES LABELS conformance)
      endif()
    endif()
  endforeach()
  file(GLOB captures CONFIGURE_DEPENDS ns3-module/test/*-capture.sh)
  foreach(script IN LISTS captures)
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME ${name} COMMAND ${script} $<TARGET_FILE:manet-compare>)
  endforeach()
  add_test(NAME manet-compare COMMAND ${CMAKE_SOURCE_DIR}/manet-compare/test.sh
                                      $<TARGET_FILE:manet-compare>
  )
  add_test(NAME fingerprints COMMAND ${CMAKE_SOURCE_DIR}/manet-compare/fingerprints.sh
                                     $<TARGET_FILE:manet-compare>
  )
  set_tests_properties(fingerprints PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

function(build_lib_example)
  cmake_parse_arguments(arg "" NAME "SOURCE_FILES;LIBRARIES_TO_LINK" ${ARGN})
  add_executable(${arg_NAME} ${arg_SOURCE_FILES})
  target_link_libraries(${arg_NAME} adaptive-manet ${arg_LIBRARIES_TO_LINK})
  if(arg_NAME MATCHES "-example$")
    add_test(NAME ${arg_NAME} COMMAND ${arg_NAME})
  endif()
endfunction()

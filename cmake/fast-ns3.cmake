# Compiles the ns-3 tree FAST_NS3 for speed, without writing to it. tools/fast drives this.
#
# The modules that a MANET run spends its time in become one object file, optimised as a whole and
# by the profile of a training. Our code and a user's script are only linked to it, so a change to
# them leaves it alone. Other modules that FAST_SCRIPT includes are compiled plainly.

set(FAST_PHASE final CACHE STRING "training, to write a profile, or final, to use it")
set(FAST_SCRIPT "" CACHE FILEPATH "An ns-3 script to build as well")
set(FAST_MODULES "" CACHE STRING "More of ns-3's modules")
option(FAST_BATCHES "Compile many of ns-3's files at once, which takes a fraction of the time" ON)
set(trained_modules aodv dsdv dsr olsr)
# These use a private name that another file of their module has too.
set(clashing_sources "cobalt-queue-disc|dsr-.*buff")

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Clang evaluates arguments in another order, and so draws ns-3's random numbers in another.
  message(FATAL_ERROR "The fast build needs GCC, and ${CMAKE_CXX_COMPILER} is not.")
endif()
file(STRINGS ${FAST_NS3}/VERSION version LIMIT_COUNT 1)
read_ns3_minor("${version}")
use_ns3_cxx_standard()
set(ns3_include_dir ${CMAKE_BINARY_DIR}/include)
set(module_type OBJECT)

# What ns-3's own configuration finds on Linux, and its modules ask for.
include(CheckCXXSourceCompiles)
include(CheckIncludeFileCXX)
include(CheckIncludeFiles)
find_package(GSL REQUIRED) # Without it, 802.11b has another error model.
set(NS3_INT64X64 INT128)
set(CMAKE_HEADER_OUTPUT_DIRECTORY ${ns3_include_dir}/ns3)
foreach(feature INT64X64_USE_128 HAVE___UINT128_T HAVE_STDINT_H HAVE_INTTYPES_H HAVE_SYS_TYPES_H
                HAVE_SYS_STAT_H HAVE_DIRENT_H HAVE_STDLIB_H HAVE_GETENV HAVE_SIGNAL_H)
  set(${feature} TRUE)
endforeach()
file(GLOB templates RELATIVE ${FAST_NS3}/build-support ${FAST_NS3}/build-support/*-config-template.h)
foreach(template IN LISTS templates)
  string(REPLACE -template "" header ${template})
  configure_file(${FAST_NS3}/build-support/${template} include/ns3/${header})
endforeach()

# Stands in for ns-3's search for optional packages. The fast build uses none.
function(check_deps missing)
  set(${missing} "${ARGN}" PARENT_SCOPE)
endfunction()

# No -march: the program must run on every node of a cluster. And nothing that changes rounding.
# The objects are position-independent, since the Python package links them into a library too.
set(code_flags -ffp-contract=off -fPIC -fno-plt -fno-semantic-interposition -ftls-model=initial-exec)
add_compile_options(${code_flags})
add_compile_definitions(__LINUX__ HAVE_GSL NDEBUG NS3_BUILD_PROFILE_RELEASE)
set(whole_flags -O3 ${code_flags})
if(FAST_PHASE STREQUAL "training")
  list(APPEND whole_flags -fprofile-generate)
else()
  list(APPEND whole_flags -flto=auto -fprofile-use)
endif()

file(GLOB all_modules RELATIVE ${FAST_NS3}/src ${FAST_NS3}/src/*)
foreach(module IN LISTS all_modules)
  set(lib${module} ${module})
endforeach()

# Stands in for ns-3's function, while its modules are read.
function(build_lib)
  set(lists SOURCE_FILES HEADER_FILES DEPRECATED_HEADER_FILES PRIVATE_HEADER_FILES TEST_SOURCES
            LIBRARIES_TO_LINK TEST_LIBRARIES_TO_LINK MODULE_ENABLED_FEATURES
  )
  cmake_parse_arguments(arg "IGNORE_PCH;GENERATE_EXPORT_HEADER" LIBNAME "${lists}" ${ARGN})
  set(target ns3-${arg_LIBNAME})
  publish_headers(${arg_LIBNAME} ${arg_HEADER_FILES} ${arg_DEPRECATED_HEADER_FILES})
  if(arg_GENERATE_EXPORT_HEADER)
    string(TOUPPER ${arg_LIBNAME} name)
    string(MAKE_C_IDENTIFIER ${name} name)
    file(GENERATE OUTPUT ${ns3_include_dir}/ns3/${arg_LIBNAME}-export.h
         CONTENT "#define ${name}_EXPORT\n"
    )
  endif()
  add_library(${target} OBJECT EXCLUDE_FROM_ALL ${arg_SOURCE_FILES})
  target_include_directories(${target} PRIVATE ${ns3_include_dir} ${GSL_INCLUDE_DIRS})
  target_compile_definitions(${target} PRIVATE PROJECT_SOURCE_PATH="${FAST_NS3}")
  target_compile_options(${target} PRIVATE -w -include ${CMAKE_SOURCE_DIR}/cmake/fast-prelude.h)
  set_target_properties(${target} PROPERTIES NEEDS "${arg_LIBRARIES_TO_LINK}")
  foreach(source IN LISTS arg_SOURCE_FILES)
    # A file's macros would reach the rest of its batch.
    file(STRINGS ${source} macros REGEX "^#define ")
    list(FILTER macros EXCLUDE REGEX "NS_LOG_APPEND_CONTEXT")
    if(macros OR source MATCHES "${clashing_sources}")
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()

# Reads modules and those that they need. Sets `added` to the new ones, each after its needs.
function(add_modules)
  set(added "")
  foreach(module IN LISTS ARGN)
    if(module IN_LIST all_modules AND NOT TARGET ns3-${module})
      add_subdirectory(${FAST_NS3}/src/${module} ns-3/${module})
      if(NOT TARGET ns3-${module})
        message(FATAL_ERROR "ns-3's module ${module} needs a library that the fast build lacks.")
      endif()
      get_target_property(needs ns3-${module} NEEDS)
      set(earlier ${added})
      add_modules(${needs})
      set(added ${earlier} ${added} ${module})
    endif()
  endforeach()
  set(added ${added} PARENT_SCOPE)
endfunction()

add_modules(${trained_modules})
set(built_modules ${added})
add_library(ns3-allocator OBJECT EXCLUDE_FROM_ALL cmake/fast-allocator.cc)
target_compile_options(ns3-allocator PRIVATE ${whole_flags})
set(objects $<TARGET_OBJECTS:ns3-allocator>)
set(targets ns3-allocator)
foreach(module IN LISTS added)
  target_compile_options(ns3-${module} PRIVATE ${whole_flags})
  set_target_properties(ns3-${module} PROPERTIES UNITY_BUILD ${FAST_BATCHES} UNITY_BUILD_BATCH_SIZE 40)
  list(APPEND objects $<TARGET_OBJECTS:ns3-${module}>)
  list(APPEND targets ns3-${module})
endforeach()
set(whole ${CMAKE_BINARY_DIR}/ns-3/whole.o)
add_custom_command(
  OUTPUT ${whole}
  # GCC 12 crashes if it splits a relocatable link into partitions.
  COMMAND ${CMAKE_CXX_COMPILER} -w ${whole_flags} -r -nostdlib -flinker-output=nolto-rel
          -flto-partition=one ${objects} -o ${whole}
  DEPENDS ${objects} ${targets}
  COMMENT "Linking ns-3 as a whole, which takes about 3 min in step 3"
  COMMAND_EXPAND_LISTS VERBATIM
)
add_custom_target(ns3-whole DEPENDS ${whole})

set(wanted ${FAST_MODULES})
foreach(module IN LISTS wanted)
  if(NOT module IN_LIST all_modules)
    message(FATAL_ERROR "MODULES: ${FAST_NS3}/src has no module ${module}.")
  endif()
endforeach()
if(FAST_SCRIPT)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${FAST_SCRIPT}")
  file(STRINGS "${FAST_SCRIPT}" includes REGEX "^ *# *include *[\"<]ns3/")
  foreach(line IN LISTS includes)
    string(REGEX MATCH "ns3/([^\">]*)" ignored "${line}")
    file(GLOB homes RELATIVE ${FAST_NS3}/src ${FAST_NS3}/src/*/*/${CMAKE_MATCH_1})
    string(REGEX REPLACE "-module.h$" "" module ${CMAKE_MATCH_1})
    list(TRANSFORM homes REPLACE "/.*" "")
    list(APPEND wanted ${module} ${homes})
  endforeach()
endif()
add_modules(${wanted} flow-monitor)
list(APPEND built_modules ${added})

# Every module's library is this one target.
add_library(ns3 INTERFACE)
add_dependencies(ns3 ns3-whole)
foreach(module IN LISTS added)
  target_compile_options(ns3-${module} PRIVATE -O2)
  target_link_libraries(ns3 INTERFACE $<TARGET_OBJECTS:ns3-${module}>)
  add_dependencies(ns3 ns3-${module})
endforeach()
foreach(module IN LISTS all_modules)
  set(lib${module} ns3)
endforeach()
# As an option it comes first, so the optimised copy of an inline function is the one that is kept.
target_link_options(ns3 INTERFACE ${whole} -no-pie)
set_target_properties(ns3 PROPERTIES INTERFACE_LINK_DEPENDS ${whole})
# It serves fast-allocator.cc, whose operator new comes first and is kept in place of its own.
target_link_options(ns3 INTERFACE LINKER:--allow-multiple-definition)
find_library(TCMALLOC libtcmalloc_minimal.a)
if(NOT TCMALLOC)
  message(FATAL_ERROR "The fast build needs libtcmalloc_minimal.a, from gperftools.")
endif()
target_link_libraries(ns3 INTERFACE ${GSL_LIBRARIES} ${TCMALLOC})
if(FAST_PHASE STREQUAL "training")
  target_link_options(ns3 INTERFACE -fprofile-generate)
endif()
include(cmake/fast-libraries.cmake)

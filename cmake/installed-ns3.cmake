# Finds an installed ns-3. Its own CMake and pkg-config files are broken in the usual packages, so
# the headers and libraries are found by name. Sets ns3_include_dir, and libMODULE for each module.

set(NS3_PREFIX "" CACHE PATH "Where ns-3 is installed, or the build folder of an ns-3 tree")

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
  # Up to 3.35 the headers' folder has the version in its name, as on Ubuntu 22.04.
  foreach(prefix IN LISTS prefixes)
    file(GLOB folders RELATIVE ${prefix}/include ${prefix}/include/ns3.*)
    if(folders MATCHES "^ns(3\\.[0-9]+)")
      read_ns3_minor(${CMAKE_MATCH_1})
    endif()
  endforeach()
  list(JOIN prefixes " or " searched)
  message(FATAL_ERROR "Found no ns-3.37 or later, with include/ns3/core-module.h and a shared "
                      "core library, under ${searched}.\nWithout NS3_PREFIX, make installs the "
                      "system's libns3-dev if that is new enough.\n${getting_ns3}"
  )
endif()

# Such as libns3.44-core.so, libns3-dev-core-debug.so, or Debian's libns3-core.so.37.
get_filename_component(ns3_library_dir ${ns3_core} DIRECTORY)
get_filename_component(core_file ${ns3_core} REALPATH)
# Not joined by OR, since a second test that fails would clear the first one's match.
if(core_file MATCHES "libns3\\.([0-9]+)[^/]*$")
  read_ns3_minor("3.${CMAKE_MATCH_1}")
elseif(core_file MATCHES "\\.so\\.([0-9]+)[.0-9]*$")
  read_ns3_minor("3.${CMAKE_MATCH_1}")
else()
  read_ns3_minor("3-dev")
endif()
use_ns3_cxx_standard()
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

set(module_type SHARED)
add_compile_options(-fPIC) # The Python package links the program's objects into a library.

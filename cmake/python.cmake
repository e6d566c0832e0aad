# The target python-parts: what the wheel takes from this build, in the folder python.
# python/packaging says what becomes of it.

set(folder ${CMAKE_BINARY_DIR}/python)
add_library(python-calls OBJECT EXCLUDE_FROM_ALL python/cpp/simulator.cc)
target_include_directories(python-calls PRIVATE .)
add_library(manet-quadrature SHARED EXCLUDE_FROM_ALL python/cpp/quadrature.cc)
set_target_properties(manet-quadrature PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${folder})

set(objects $<TARGET_OBJECTS:python-calls> $<TARGET_OBJECTS:manet-compare>
            $<TARGET_OBJECTS:adaptive-manet>
)
# The pages are tcmalloc's, which cannot take the place of a running Python's allocator.
set(objects "$<FILTER:${objects},EXCLUDE,/(main|fast-pages).cc.o$>")
if(FAST_NS3)
  get_target_property(plain_modules ns3 INTERFACE_LINK_LIBRARIES)
  list(FILTER plain_modules INCLUDE REGEX TARGET_OBJECTS)
  # First, so that the optimised copy of an inline function is the one that is kept.
  set(objects ${whole} ${plain_modules} ${objects})
  set(libraries ${GSL_LIBRARIES})
else()
  get_target_property(libraries manet-compare LINK_LIBRARIES)
  get_target_property(more adaptive-manet LINK_LIBRARIES)
  list(APPEND libraries ${more})
  list(FILTER libraries INCLUDE REGEX "/libns3[^/]*$")
  list(REMOVE_DUPLICATES libraries)
  add_executable(error-rates EXCLUDE_FROM_ALL python/cpp/error-rates.cc)
  target_link_libraries(error-rates ${libwifi})
endif()
list(JOIN libraries "\n" libraries)
file(GENERATE OUTPUT ${folder}/libraries.txt CONTENT "${libraries}\n")

set(archive ${folder}/libmanet-simulator.a)
add_custom_command(
  OUTPUT ${archive}
  COMMAND ${CMAKE_COMMAND} -E remove ${archive}
  COMMAND ${CMAKE_AR} qcs ${archive} "${objects}"
  DEPENDS manet-compare adaptive-manet python-calls $<TARGET_OBJECTS:python-calls>
  COMMAND_EXPAND_LISTS VERBATIM
)
add_custom_target(python-parts DEPENDS ${archive} manet-quadrature)

# What `make install` puts under the prefix, for find_package(adaptive-manet).

function(install_module)
  install(FILES ${ARGN} ${CMAKE_BINARY_DIR}/include/ns3/adaptive-manet-module.h
          DESTINATION include/ns3
  )
  set_target_properties(
    adaptive-manet PROPERTIES INSTALL_RPATH "$ORIGIN/../lib" INSTALL_RPATH_USE_LINK_PATH ON
  )
  target_include_directories(adaptive-manet INTERFACE $<INSTALL_INTERFACE:include>)
  # ns-3's own package files are often broken, so ours brings the ns-3 that it was built against.
  # As an expression, since CMake refuses a plain path within the project, such as a venv's.
  target_include_directories(adaptive-manet SYSTEM INTERFACE $<1:${ns3_include_dir}>)
  target_compile_features(adaptive-manet INTERFACE cxx_std_${CMAKE_CXX_STANDARD})
  foreach(library IN LISTS script_libraries)
    target_link_libraries(adaptive-manet INTERFACE $<INSTALL_INTERFACE:${library}>)
  endforeach()
  target_link_options(adaptive-manet INTERFACE LINKER:--no-as-needed LINKER:--disable-new-dtags)
  install(TARGETS adaptive-manet EXPORT adaptive-manet LIBRARY DESTINATION lib)
  install(EXPORT adaptive-manet NAMESPACE ns3:: FILE adaptive-manet-config.cmake
          DESTINATION lib/cmake/adaptive-manet
  )
  install(DIRECTORY wireshark DESTINATION share/adaptive-manet)
endfunction()

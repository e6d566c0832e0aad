# Links the crates of ADAPTIVE_MANET_PROTOCOLS, through a crate that is written into the build folder.
# If there are any, it changes rust_archive and cargo_arguments, and sets cargo_launcher.

set(ADAPTIVE_MANET_PROTOCOLS "" CACHE STRING "The folders of outside crates with protocols, as a list")
if(NOT ADAPTIVE_MANET_PROTOCOLS)
  return()
endif()

get_filename_component(project ${CMAKE_CURRENT_SOURCE_DIR} REALPATH)

# To Cargo, two paths are two crates, even if a link joins them. So `project` takes the crate's path.
function(find_project_as_named_by folder)
  execute_process(COMMAND ${CARGO} metadata --no-deps --format-version=1 --manifest-path "${folder}/Cargo.toml"
                  OUTPUT_VARIABLE metadata ERROR_VARIABLE errors RESULT_VARIABLE failed
  )
  if(failed)
    message(FATAL_ERROR "PROTOCOLS: Cargo cannot read the crate ${folder}:\n${errors}")
  endif()
  set(named "")
  if(metadata MATCHES "\"name\":\"manet-core\",\"source\":null[^}]*\"path\":\"([^\"]*)/rust/core/?\"")
    set(named "${CMAKE_MATCH_1}")
    get_filename_component(real "${named}" REALPATH)
  endif()
  get_filename_component(ours ${CMAKE_CURRENT_SOURCE_DIR} REALPATH)
  if(NOT named OR NOT real STREQUAL ours)
    message(FATAL_ERROR "PROTOCOLS: a crate must take manet-core from this clone, and ${folder} does not. "
                        "Its Cargo.toml needs: manet-core = { path = \"${ours}/rust/core\" }"
    )
  endif()
  set(project "${named}" PARENT_SCOPE)
endfunction()

set(folders "")
foreach(path IN LISTS ADAPTIVE_MANET_PROTOCOLS)
  get_filename_component(folder "${path}" REALPATH BASE_DIR ${CMAKE_SOURCE_DIR})
  list(APPEND folders "${folder}")
endforeach()
list(REMOVE_DUPLICATES folders)

set(packages "")
set(dependencies "")
set(lists "")
foreach(folder IN LISTS folders)
  if(NOT EXISTS "${folder}/Cargo.toml")
    message(FATAL_ERROR "PROTOCOLS: ${folder} is not a crate's folder: it has no Cargo.toml.")
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${folder}/Cargo.toml")
  file(READ "${folder}/Cargo.toml" manifest)
  string(REGEX MATCH "\\[package\\].*" manifest "${manifest}")
  if(NOT manifest MATCHES "\n[ \t]*name[ \t]*=[ \t]*[\"']([^\"']+)")
    message(FATAL_ERROR "PROTOCOLS: ${folder}/Cargo.toml has no [package] with a name.")
  endif()
  set(package ${CMAKE_MATCH_1})
  if(package IN_LIST packages)
    message(FATAL_ERROR "PROTOCOLS: the package name ${package} of ${folder} is taken by another.")
  endif()
  list(APPEND packages ${package})
  find_project_as_named_by("${folder}")
  # Under a name of our choice, since a crate's library may be named otherwise than its package.
  string(MAKE_C_IDENTIFIER "crate_${package}" alias)
  string(APPEND dependencies "${alias} = { package = \"${package}\", path = \"${folder}\" }\n")
  string(APPEND lists "    ${alias}::PROTOCOLS,\n")
endforeach()

set(crate ${cargo_dir}/outside)
configure_file(cmake/outside/Cargo.toml.in ${crate}/Cargo.toml @ONLY)
configure_file(cmake/outside/lib.rs.in ${crate}/src/lib.rs @ONLY)
# Cargo starts from the versions that we test with, and adds what the outside crates need.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.lock)
file(SHA256 ${project}/Cargo.lock lock_digest)
if(NOT EXISTS ${crate}/Cargo.lock OR NOT lock_digest STREQUAL ADAPTIVE_MANET_LOCK_DIGEST)
  execute_process(COMMAND ${CMAKE_COMMAND} -E copy ${project}/Cargo.lock ${crate}/Cargo.lock)
  set(ADAPTIVE_MANET_LOCK_DIGEST ${lock_digest} CACHE INTERNAL "")
endif()

set(rust_archive ${cargo_dir}/release/libmanet_outside.a)
set(cargo_arguments --manifest-path ${crate}/Cargo.toml)
list(JOIN folders ", " folders)
set(cargo_launcher sh ${project}/cmake/outside/explain-failure.sh "${folders}" ${project})

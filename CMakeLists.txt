cmake_minimum_required(VERSION 3.18)

file(STRINGS include/lacunary.h version REGEX "^#define LAC_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
project(lacunary VERSION ${version} LANGUAGES C
  DESCRIPTION "Sparse integer polynomials: interpolation from black boxes, and exact division")

include(cmake/platform.cmake)

set(LACUNARY_LIBRARY_ONLY "" CACHE STRING
  "Install nothing but ${link_name}, as a plain file in this directory under the prefix")
set(LACUNARY_NOTICES "" CACHE STRING "Install the notices of GMP, Go and its modules in this directory")

find_program(GO_EXECUTABLE go HINTS /usr/local/go/bin)
if(NOT GO_EXECUTABLE)
  message(FATAL_ERROR "lacunary is written in Go. Install Go 1.26 or later, and put it on the PATH.")
endif()
find_path(GMP_INCLUDE_DIR gmp.h)
find_library(GMP_LIBRARY gmp)
if(NOT GMP_INCLUDE_DIR OR NOT GMP_LIBRARY)
  message(FATAL_ERROR "lacunary needs GMP. Run `apt-get install libgmp-dev`, `dnf install gmp-devel` "
    "or `brew install gmp`, or name its prefix in CMAKE_PREFIX_PATH.")
endif()
get_filename_component(gmp_library_dir "${GMP_LIBRARY}" DIRECTORY)

set(library "${PROJECT_BINARY_DIR}/${file_name}")

# A go.work in a directory above would make Go refuse this module, which it does not list.
set(go_environment ${go_target} GOWORK=off CGO_ENABLED=1 "CC=${CMAKE_C_COMPILER}")
if(NOT gmp_library_dir IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
  list(APPEND go_environment "CGO_CPPFLAGS=\"-I${GMP_INCLUDE_DIR}\""
    "CGO_LDFLAGS=\"-L${gmp_library_dir}\" \"-Wl,-rpath,${gmp_library_dir}\"")
endif()

# Go tracks its own sources, but not headers outside a package: a hash of ours makes it see a change.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/lacunary.h)
file(SHA1 "${PROJECT_SOURCE_DIR}/include/lacunary.h" header_hash)
file(WRITE "${PROJECT_BINARY_DIR}/header_hash.go.in" "package main\n\n// ${header_hash}\n")
file(WRITE "${PROJECT_BINARY_DIR}/overlay.json"
  "{\"Replace\": {\"capi/header_hash.go\": \"${PROJECT_BINARY_DIR}/header_hash.go.in\"}}\n")

add_custom_target(lacunary_go ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${go_environment}
    "${GO_EXECUTABLE}" build -buildmode=c-shared -trimpath -buildvcs=false
    -overlay "${PROJECT_BINARY_DIR}/overlay.json" "-ldflags=-w -extldflags '${link_flags}'"
    -o "${library}" ./capi
  COMMAND "${CMAKE_COMMAND}" -E create_symlink ${file_name} "${PROJECT_BINARY_DIR}/${soname}"
  COMMAND "${CMAKE_COMMAND}" -E create_symlink ${soname} "${PROJECT_BINARY_DIR}/${link_name}"
  BYPRODUCTS "${library}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building ${file_name}"
  VERBATIM)

# For projects that take this one in by add_subdirectory or FetchContent.
add_library(lacunary::lacunary SHARED IMPORTED GLOBAL)
set_target_properties(lacunary::lacunary PROPERTIES
  IMPORTED_LOCATION "${library}"
  IMPORTED_SONAME ${recorded_soname}
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_dependencies(lacunary::lacunary lacunary_go)

if(LACUNARY_NOTICES)
  add_custom_target(lacunary_notices ALL
    COMMAND "${CMAKE_COMMAND}" -E env ${go_environment}
      "${CMAKE_COMMAND}" "-DGO=${GO_EXECUTABLE}" "-DGMP_INCLUDE_DIR=${GMP_INCLUDE_DIR}" "-DGMP_LIBRARY=${GMP_LIBRARY}"
      "-DOUTPUT=${PROJECT_BINARY_DIR}/notices" -P cmake/notices.cmake
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    VERBATIM)
  install(DIRECTORY "${PROJECT_BINARY_DIR}/notices/" DESTINATION "${LACUNARY_NOTICES}")
endif()

if(LACUNARY_LIBRARY_ONLY)
  install(PROGRAMS "${library}" DESTINATION "${LACUNARY_LIBRARY_ONLY}" RENAME ${link_name})
  return()
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The package files hold relative paths, so that `cmake --install --prefix` works.
file(RELATIVE_PATH prefix_from_pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig "${prefix_from_pkgconfig}")
file(RELATIVE_PATH libdir_from_prefix "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH includedir_from_prefix "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/lacunary.pc.in lacunary.pc @ONLY)
configure_package_config_file(cmake/lacunaryConfig.cmake.in package/lacunaryConfig.cmake
  INSTALL_DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/lacunary"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(package/lacunaryConfigVersion.cmake COMPATIBILITY SameMajorVersion)

install(PROGRAMS "${library}" "${PROJECT_BINARY_DIR}/${soname}" "${PROJECT_BINARY_DIR}/${link_name}"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES "${PROJECT_BINARY_DIR}/lacunary.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(DIRECTORY "${PROJECT_BINARY_DIR}/package/" DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/lacunary")

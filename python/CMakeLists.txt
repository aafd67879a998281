# The Python package, with its messages, in build/python/screeway.
file(GLOB modules CONFIGURE_DEPENDS screeway/*.py screeway/py.typed)
file(GLOB schemas CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/*.proto)
set(package ${CMAKE_CURRENT_BINARY_DIR}/screeway)
add_custom_command(
  OUTPUT ${package}/proto/__init__.py
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${package}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy ${modules} ${package}
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --python_out ${package} --pyi_out ${package} ${schemas}
  # protoc takes the folder of the schemas for a package of its own, at the top.
  COMMAND find ${package}/proto -type f -exec sed -i "s/^from proto import/from screeway.proto import/" {} +
  COMMAND ${CMAKE_COMMAND} -E touch ${package}/proto/__init__.py
  DEPENDS ${modules} ${schemas}
  VERBATIM)
add_custom_target(python-package ALL DEPENDS ${package}/proto/__init__.py)
add_dependencies(programs python-package)
install(DIRECTORY ${package} DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
add_library(screeway_proto STATIC)
foreach(name cells config driving operator options planning sensors world)
  add_custom_command(
    OUTPUT ${generated}/proto/${name}.pb.cc ${generated}/proto/${name}.pb.h
    COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out ${generated}
            ${CMAKE_CURRENT_SOURCE_DIR}/${name}.proto
    DEPENDS ${name}.proto options.proto)
  target_sources(screeway_proto PRIVATE ${generated}/proto/${name}.pb.cc)
endforeach()
target_include_directories(screeway_proto SYSTEM PUBLIC ${generated})
target_link_libraries(screeway_proto PUBLIC protobuf::libprotobuf)

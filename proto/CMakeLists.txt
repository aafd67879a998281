# Adds proto/NAME.proto to a target that links screeway_proto.
function(screeway_add_proto target name)
  set(generated ${PROJECT_BINARY_DIR}/generated)
  add_custom_command(
    OUTPUT ${generated}/proto/${name}.pb.cc ${generated}/proto/${name}.pb.h
    COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out ${generated}
            ${PROJECT_SOURCE_DIR}/proto/${name}.proto
    DEPENDS ${PROJECT_SOURCE_DIR}/proto/${name}.proto ${PROJECT_SOURCE_DIR}/proto/options.proto)
  target_sources(${target} PRIVATE ${generated}/proto/${name}.pb.cc)
  set_source_files_properties(${generated}/proto/${name}.pb.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/generated)
add_library(screeway_proto STATIC)
foreach(name actuation bridge cells config daemons driving map missions operator options places
             planning positioning sensors tracks viewing world)
  screeway_add_proto(screeway_proto ${name})
endforeach()
target_include_directories(screeway_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/generated>)
target_link_libraries(screeway_proto PUBLIC protobuf::libprotobuf)

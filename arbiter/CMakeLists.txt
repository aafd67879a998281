screeway_library(screeway_arbiter arbiter.cc arbiter_node.cc)
target_link_libraries(screeway_arbiter PUBLIC screeway_common)

screeway_program(screeway-arbiter main.cc screeway_arbiter)

# What perception and the localizer both do with a scan before they use it.
screeway_library(screeway_scan range_filter.cc scan_check.cc scan_queue.cc)
target_link_libraries(screeway_scan PUBLIC screeway_common)
target_compile_options(screeway_scan PRIVATE -fno-trapping-math $<$<CONFIG:Release>:-O3>)

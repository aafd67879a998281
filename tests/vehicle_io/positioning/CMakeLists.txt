screeway_tests(positioning . screeway_localization screeway_positioning PkgConfig::geographiclib)

screeway_tests(clouds . screeway_bags PkgConfig::liblzf)

screeway_tests(localization . screeway_vehicle_io)

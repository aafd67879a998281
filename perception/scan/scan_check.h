#pragma once

#include <string>

namespace screeway {

class Scan;

// What is wrong with the scan's layout; empty if nothing.
std::string CheckScan(const Scan& scan);

// When the scan's first ray was measured. The scan has passed CheckScan.
double ScanStart(const Scan& scan);
// The time halfway between its first ray and its end.
double ScanMiddle(const Scan& scan);

}  // namespace screeway

// A type for Cyclone DDS whose samples are their own CDR bytes. With it, a live message goes
// through the same decoder as one from a bag, and no code is generated from message definitions.
#pragma once

#include <string>

struct ddsi_serdata;
struct ddsi_sertype;

namespace screeway {

struct DdsSample {
  std::string bytes;
  double arrival_s = 0;  // By SteadyTime.
};

// A type for dds_create_topic_sertype, which takes it over if it succeeds. dds_write then takes a
// std::string_view.
ddsi_sertype* NewBytesType(const std::string& name);

// Returns the sample that dds_takecdr gave, and releases `taken`.
DdsSample TakeOver(ddsi_serdata* taken);

}  // namespace screeway

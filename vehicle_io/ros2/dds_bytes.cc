#include "vehicle_io/ros2/dds_bytes.h"

#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>
#include <dds/ddsi/q_radmin.h>

#include <cstring>
#include <span>

#include "common/bus/steady_time.h"

namespace screeway {
namespace {

struct Payload : ddsi_serdata {
  DdsSample sample;
};

const std::string& BytesOf(const ddsi_serdata* data) {
  return static_cast<const Payload*>(data)->sample.bytes;
}

// Cyclone DDS reads on to a multiple of four bytes.
ddsi_serdata* NewPayload(const ddsi_sertype* type, ddsi_serdata_kind kind, std::string bytes) {
  bytes.append((4 - bytes.size() % 4) % 4, '\0');
  auto* payload = new Payload{{}, {std::move(bytes), SteadyTime()}};
  ddsi_serdata_init(payload, type, kind);
  payload->hash = type->serdata_basehash;
  return payload;
}

// The fragments are in order, and may overlap.
ddsi_serdata* FromFragments(const ddsi_sertype* type, ddsi_serdata_kind kind,
                            const nn_rdata* fragment, std::size_t size) {
  std::string bytes;
  bytes.reserve(size + 3);
  for (; fragment != nullptr && fragment->min <= bytes.size(); fragment = fragment->nextfrag) {
    if (fragment->maxp1 <= bytes.size()) continue;
    const char* start = reinterpret_cast<const char*>(fragment->rmsg + 1) + fragment->payload_zoff;
    bytes.append(start + bytes.size() - fragment->min, fragment->maxp1 - bytes.size());
  }
  return NewPayload(type, kind, std::move(bytes));
}

// ROS 2's topics have no keys, so all that concerns keys is empty.
ddsi_serdata_ops PayloadOperations() {
  ddsi_serdata_ops ops{};
  ops.get_size = [](auto* data) { return static_cast<std::uint32_t>(BytesOf(data).size()); };
  ops.free = [](ddsi_serdata* data) { delete static_cast<Payload*>(data); };
  ops.from_ser = FromFragments;
  ops.from_ser_iov = [](auto* type, auto kind, auto count, auto* parts, std::size_t) {
    std::string bytes;
    for (const auto& part : std::span(parts, count))
      bytes.append(static_cast<const char*>(part.iov_base), part.iov_len);
    return NewPayload(type, kind, std::move(bytes));
  };
  ops.from_sample = [](auto* type, ddsi_serdata_kind kind, const void* sample) {
    return NewPayload(
        type, kind,
        kind == SDK_DATA ? std::string(*static_cast<const std::string_view*>(sample)) : "");
  };
  ops.to_ser = [](auto* data, std::size_t offset, std::size_t size, void* buffer) {
    std::memcpy(buffer, BytesOf(data).data() + offset, size);
  };
  ops.to_ser_ref = [](auto* data, std::size_t offset, std::size_t size, ddsrt_iovec_t* part) {
    *part = {const_cast<char*>(BytesOf(data).data() + offset), size};
    return ddsi_serdata_ref(data);
  };
  ops.to_ser_unref = [](ddsi_serdata* data, auto*) { ddsi_serdata_unref(data); };
  ops.to_sample = [](auto...) { return false; };
  ops.eqkey = [](auto...) { return true; };
  ops.from_keyhash = [](auto* type, auto*) { return NewPayload(type, SDK_KEY, ""); };
  ops.get_keyhash = [](auto*, ddsi_keyhash* hash, bool) { *hash = {}; };
  ops.to_untyped = [](const ddsi_serdata* data) {
    ddsi_serdata* key = NewPayload(data->type, SDK_KEY, "");
    key->type = nullptr;
    return key;
  };
  ops.untyped_to_sample = [](auto...) { return true; };
  ops.print = [](auto*, auto*, char* text, std::size_t) -> std::size_t { return *text = 0; };
  return ops;
}

ddsi_sertype_ops TypeOperations() {
  ddsi_sertype_ops ops{};
  ops.version = ddsi_sertype_v0;
  ops.free = [](ddsi_sertype* type) {
    ddsi_sertype_fini(type);
    delete type;
  };
  // Types of one name are alike.
  ops.equal = [](auto...) { return true; };
  ops.hash = [](auto*) { return 0U; };
  // Samples are only ever taken as bytes.
  ops.zero_samples = [](auto...) {};
  ops.realloc_samples = [](auto...) {};
  ops.free_samples = [](auto...) {};
  return ops;
}

}  // namespace

ddsi_sertype* NewBytesType(const std::string& name) {
  static const ddsi_sertype_ops type_operations = TypeOperations();
  static const ddsi_serdata_ops payload_operations = PayloadOperations();
  auto* type = new ddsi_sertype{};
  ddsi_sertype_init_flags(type, name.c_str(), &type_operations, &payload_operations,
                          DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
  return type;
}

DdsSample TakeOver(ddsi_serdata* taken) {
  // A cloud is megabytes, and is copied only if another reader has it too.
  DdsSample& held = static_cast<Payload*>(taken)->sample;
  DdsSample sample = ddsrt_atomic_ld32(&taken->refc) == 1 ? std::move(held) : held;
  ddsi_serdata_unref(taken);
  return sample;
}

}  // namespace screeway

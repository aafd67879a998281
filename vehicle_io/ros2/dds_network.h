// Cyclone DDS, by ROS 2's names. No call but a constructor waits or throws.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "vehicle_io/ros2/dds_bytes.h"

namespace screeway {

class Ros2Config;

// The part of ROS 2's quality of service that decides who hears whom.
struct Delivery {
  bool reliable = true;
  bool latched = false;  // Whoever joins late is given the last message.

  bool operator==(const Delivery&) const = default;
};

// Another program's publisher or subscriber.
struct Endpoint {
  std::string topic;
  std::string type;
  bool publishes = false;
  Delivery delivery;
};

// Owns a DDS entity.
class DdsEntity {
 public:
  explicit DdsEntity(std::int32_t handle) : handle_(handle) {}
  DdsEntity(const DdsEntity&) = delete;
  DdsEntity& operator=(const DdsEntity&) = delete;
  ~DdsEntity();

  std::int32_t handle() const { return handle_; }

 private:
  std::int32_t handle_;
};

// A process can be in a domain only once at a time.
class DdsNetwork {
 public:
  // Throws InputError for a bad setting, and UnavailableError if the network cannot be joined now.
  explicit DdsNetwork(const Ros2Config& config);

  // Learns which publishers and subscribers have come and gone.
  void Discover();
  // Changes whenever an endpoint comes or goes.
  std::uint64_t generation() const { return generation_; }
  // The publishers or the subscribers of `topic`, or of every topic if none is named.
  std::vector<Endpoint> Endpoints(bool publishing, const std::string& topic = "") const;

  std::uint32_t domain_id() const { return domain_id_; }
  std::int32_t participant() const { return participant_.handle(); }

 private:
  void Discover(const DdsEntity& reader, bool publishing);

  std::uint32_t domain_id_;
  DdsEntity domain_;
  DdsEntity participant_;
  DdsEntity publications_;
  DdsEntity subscriptions_;
  std::map<std::uint64_t, Endpoint> endpoints_;
  std::uint64_t generation_ = 1;
};

class DdsReader {
 public:
  // The reader keeps the newest `depth` messages.
  DdsReader(const DdsNetwork& network, const std::string& topic, const std::string& type,
            Delivery delivery, int depth);

  std::vector<DdsSample> Take();
  // The number of lost messages, by the gaps in the publishers' numbering.
  std::uint32_t Lost() const;

 private:
  DdsEntity topic_;
  DdsEntity reader_;
};

// A reliable publisher, which suits every subscriber. It keeps only its newest message.
class DdsWriter {
 public:
  DdsWriter(const DdsNetwork& network, const std::string& topic, const std::string& type,
            bool latched = false);

  bool IsHeard() const;
  void Write(std::string_view bytes);

 private:
  DdsEntity topic_;
  DdsEntity writer_;
};

}  // namespace screeway

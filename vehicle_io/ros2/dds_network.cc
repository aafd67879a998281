#include "vehicle_io/ros2/dds_network.h"

#include <dds/dds.h>
#include <dds/ddsi/ddsi_sertype.h>

#include <cmath>
#include <cstdlib>
#include <memory>

#include "common/input_error.h"
#include "common/io/log.h"
#include "common/io/words.h"
#include "proto/config.pb.h"
#include "vehicle_io/ros2/ros_names.h"

namespace screeway {
namespace {

using Qos = std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)>;

std::string FromEnvironment(const char* name) {
  const char* value = secure_getenv(name);
  return Trimmed(value != nullptr ? value : "");
}

std::uint32_t DomainOf(const Ros2Config& config) {
  constexpr double kLastDomain = 232;
  const std::string text = FromEnvironment("ROS_DOMAIN_ID");
  if (config.has_domain_id() || text.empty()) return config.domain_id();
  const double id = ParseNumber(text).value_or(-1);
  if (id >= 0 && id <= kLastDomain && id == std::floor(id)) return static_cast<std::uint32_t>(id);
  throw InputError(fmt::format("ROS_DOMAIN_ID must be from 0 to {}, not '{}'", kLastDomain, text));
}

std::string InterfaceOf(const Ros2Config& config) {
  std::string named = Trimmed(config.interface());
  if (named.find_first_of("<>\"'&$") != std::string::npos)
    throw InputError(
        fmt::format("ros2.interface must be like eth0 or 192.168.1.5, not '{}'", named));
  const std::string range = FromEnvironment("ROS_AUTOMATIC_DISCOVERY_RANGE");
  const bool local =
      FromEnvironment("ROS_LOCALHOST_ONLY") == "1" || range == "LOCALHOST" || range == "OFF";
  return named == "localhost" || (named.empty() && local) ? "lo" : named;
}

// Cyclone DDS takes a list of XML texts and files, of which the later override the earlier.
std::string SettingsOf(const Ros2Config& config) {
  // A cloud comes as one burst of several megabytes.
  std::string settings =
      R"(<Internal><SocketReceiveBufferSize min="default" max="32MiB"/><MaxSampleSize>64MiB</MaxSampleSize></Internal>)";
  const std::string interface = InterfaceOf(config);
  if (!interface.empty()) {
    const bool is_address = interface.find_first_not_of("0123456789.") == std::string::npos;
    settings +=
        fmt::format(R"(,<General><Interfaces><NetworkInterface {}="{}"/></Interfaces></General>)",
                    is_address ? "address" : "name", interface);
  }
  // Loopback has no multicast, so each port that a participant may have is tried.
  if (interface == "lo" || interface.starts_with("127.")) {
    settings +=
        ",<General><AllowMulticast>false</AllowMulticast></General>"
        ",<Discovery><ParticipantIndex>auto</ParticipantIndex>"
        "<MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>"
        R"(<Peers><Peer address="127.0.0.1"/></Peers></Discovery>)";
  }
  const std::string own = FromEnvironment("CYCLONEDDS_URI");
  return own.empty() ? settings : settings + "," + own;
}

void LogForCyclone(void* /*unused*/, const dds_log_data_t* line) {
  const std::string text = "DDS: " + Trimmed({line->message, line->size});
  (text.find("not multicast-capable") == std::string::npos ? LogWarning : LogDebug)(text);
}

dds_entity_t JoinDomain(std::uint32_t id, const Ros2Config& config) {
  dds_set_log_sink(LogForCyclone, nullptr);
  return dds_create_domain(id, SettingsOf(config).c_str());
}

dds_entity_t NewTopic(const DdsNetwork& network, const std::string& topic,
                      const std::string& type) {
  ddsi_sertype* bytes_type = NewBytesType(DdsTypeName(type));
  const dds_entity_t made = dds_create_topic_sertype(
      network.participant(), DdsTopicName(topic).c_str(), &bytes_type, nullptr, nullptr, nullptr);
  if (made >= 0) return made;
  ddsi_sertype_unref(bytes_type);
  LogWarning(fmt::format("{} cannot be used as {}: {}", topic, type, dds_strretcode(made)));
  return made;
}

Qos QosOf(Delivery delivery, int depth) {
  Qos qos(dds_create_qos(), dds_delete_qos);
  dds_qset_reliability(
      qos.get(), delivery.reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT, 0);
  dds_qset_durability(qos.get(),
                      delivery.latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, depth);
  dds_qset_ignorelocal(qos.get(), DDS_IGNORELOCAL_PARTICIPANT);
  dds_qset_writer_data_lifecycle(qos.get(), false);
  return qos;
}

Delivery DeliveryOf(const dds_qos_t* qos) {
  dds_reliability_kind_t reliability = DDS_RELIABILITY_BEST_EFFORT;
  dds_durability_kind_t durability = DDS_DURABILITY_VOLATILE;
  dds_qget_reliability(qos, &reliability, nullptr);
  dds_qget_durability(qos, &durability);
  return {reliability == DDS_RELIABILITY_RELIABLE, durability != DDS_DURABILITY_VOLATILE};
}

}  // namespace

DdsEntity::~DdsEntity() {
  if (handle_ > 0) dds_delete(handle_);
}

DdsNetwork::DdsNetwork(const Ros2Config& config)
    : domain_id_(DomainOf(config)),
      domain_(JoinDomain(domain_id_, config)),
      participant_(domain_.handle() > 0 ? dds_create_participant(domain_id_, nullptr, nullptr)
                                        : domain_.handle()),
      publications_(
          dds_create_reader(participant(), DDS_BUILTIN_TOPIC_DCPSPUBLICATION, nullptr, nullptr)),
      subscriptions_(
          dds_create_reader(participant(), DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, nullptr, nullptr)) {
  if (participant() > 0) return;
  throw UnavailableError(fmt::format(
      "ROS 2's domain {} cannot be joined; check ros2.interface and CYCLONEDDS_URI", domain_id_));
}

void DdsNetwork::Discover() {
  Discover(publications_, true);
  Discover(subscriptions_, false);
}

void DdsNetwork::Discover(const DdsEntity& reader, bool publishing) {
  dds_instance_handle_t own = 0;
  dds_get_instance_handle(participant(), &own);
  dds_sample_info_t info;
  for (void* loan = nullptr; dds_take(reader.handle(), &loan, &info, 1, 1) == 1; loan = nullptr) {
    const auto& found = *static_cast<const dds_builtintopic_endpoint_t*>(loan);
    if (info.instance_state != DDS_IST_ALIVE) {
      generation_ += endpoints_.erase(info.instance_handle);
    } else if (info.valid_data && found.participant_instance_handle != own) {
      if (const std::optional<std::string> topic = RosTopicName(found.topic_name)) {
        endpoints_[info.instance_handle] = {*topic, RosTypeName(found.type_name), publishing,
                                            DeliveryOf(found.qos)};
        ++generation_;
      }
    }
    dds_return_loan(reader.handle(), &loan, 1);
  }
}

std::vector<Endpoint> DdsNetwork::Endpoints(bool publishing, const std::string& topic) const {
  std::vector<Endpoint> found;
  for (const auto& [handle, endpoint] : endpoints_) {
    if (endpoint.publishes == publishing && (topic.empty() || endpoint.topic == topic))
      found.push_back(endpoint);
  }
  return found;
}

DdsReader::DdsReader(const DdsNetwork& network, const std::string& topic, const std::string& type,
                     Delivery delivery, int depth)
    : topic_(NewTopic(network, topic, type)),
      reader_(dds_create_reader(network.participant(), topic_.handle(),
                                QosOf(delivery, depth).get(), nullptr)) {}

std::vector<DdsSample> DdsReader::Take() {
  // A flood must not keep the caller here.
  constexpr int kMostAtOnce = 200;
  std::vector<DdsSample> samples;
  dds_sample_info_t info;
  ddsi_serdata* taken = nullptr;
  for (int k = 0;
       k < kMostAtOnce && dds_takecdr(reader_.handle(), &taken, 1, &info, DDS_ANY_STATE) == 1;
       ++k) {
    DdsSample sample = TakeOver(taken);
    if (info.valid_data) samples.push_back(std::move(sample));
  }
  return samples;
}

std::uint32_t DdsReader::Lost() const {
  dds_sample_lost_status_t status{};
  dds_get_sample_lost_status(reader_.handle(), &status);
  return status.total_count;
}

DdsWriter::DdsWriter(const DdsNetwork& network, const std::string& topic, const std::string& type,
                     bool latched)
    : topic_(NewTopic(network, topic, type)),
      writer_(dds_create_writer(network.participant(), topic_.handle(),
                                QosOf({true, latched}, 1).get(), nullptr)) {}

bool DdsWriter::IsHeard() const {
  dds_publication_matched_status_t status{};
  dds_get_publication_matched_status(writer_.handle(), &status);
  return status.current_count > 0;
}

void DdsWriter::Write(std::string_view bytes) { dds_write(writer_.handle(), &bytes); }

}  // namespace screeway

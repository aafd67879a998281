// Carries messages between Fast DDS and standard input and output, as their CDR bytes.
//
//     screeway-fast-dds-relay DOMAIN loopback|network [pub|sub TOPIC TYPE
//     best-effort|reliable|latched]...
//
// A message is the number of its endpoint and its length, 32 bits each, and then its bytes.
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

#include <cstdio>
#include <cstring>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <list>
#include <mutex>

namespace {

namespace fast = eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;

class BytesType : public fast::TopicDataType {
 public:
  explicit BytesType(const std::string& name) {
    setName(name.c_str());
    m_typeSize = 1024;
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }

  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    const auto& bytes = *static_cast<std::string*>(data);
    payload->length = bytes.copy(reinterpret_cast<char*>(payload->data), payload->max_size);
    payload->encapsulation = CDR_LE;
    return payload->length == bytes.size();
  }
  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    static_cast<std::string*>(data)->assign(reinterpret_cast<char*>(payload->data),
                                            payload->length);
    return true;
  }
  std::function<std::uint32_t()> getSerializedSizeProvider(void* data) override {
    return [data] { return static_cast<std::string*>(data)->size(); };
  }
  void* createData() override { return new std::string; }
  void deleteData(void* data) override { delete static_cast<std::string*>(data); }
  bool getKey(void* /*data*/, rtps::InstanceHandle_t* /*handle*/, bool /*md5*/) override {
    return false;
  }
};

class Printer : public fast::DataReaderListener {
 public:
  explicit Printer(std::uint32_t number) : number_(number) {}

  void on_data_available(fast::DataReader* reader) override {
    static std::mutex output;
    std::string bytes;
    fast::SampleInfo info;
    while (reader->take_next_sample(&bytes, &info) == ReturnCode_t::RETCODE_OK) {
      if (!info.valid_data) continue;
      const std::array head{number_, static_cast<std::uint32_t>(bytes.size())};
      bytes.insert(0, reinterpret_cast<const char*>(head.data()), sizeof head);
      const std::lock_guard lock(output);
      if (std::fwrite(bytes.data(), bytes.size(), 1, stdout) != 1 || std::fflush(stdout) != 0)
        std::_Exit(1);
    }
  }

 private:
  std::uint32_t number_;
};

// No multicast, and no interface but loopback.
fast::DomainParticipantQos OnLoopback() {
  fast::DomainParticipantQos qos;
  const auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  udp->interfaceWhiteList = {"127.0.0.1"};
  qos.transport().use_builtin_transports = false;
  qos.transport().user_transports.push_back(udp);
  rtps::Locator_t here;
  rtps::IPLocator::setIPv4(here, "127.0.0.1");
  qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(here);
  qos.wire_protocol().builtin.initialPeersList.push_back(here);
  return qos;
}

// The quality-of-service policies that ROS 2 sets for this kind of delivery.
template <class Qos>
Qos QosFor(const std::string& delivery) {
  Qos qos;
  qos.reliability().kind = delivery == "best-effort" ? fast::BEST_EFFORT_RELIABILITY_QOS
                                                     : fast::RELIABLE_RELIABILITY_QOS;
  qos.durability().kind =
      delivery == "latched" ? fast::TRANSIENT_LOCAL_DURABILITY_QOS : fast::VOLATILE_DURABILITY_QOS;
  qos.history().depth = delivery == "latched" ? 1 : 5;
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  fast::DomainParticipant& participant =
      *fast::DomainParticipantFactory::get_instance()->create_participant(
          std::stoi(words.at(1)),
          words.at(2) == "network" ? fast::PARTICIPANT_QOS_DEFAULT : OnLoopback());
  fast::Publisher& publisher = *participant.create_publisher(fast::PUBLISHER_QOS_DEFAULT);
  fast::Subscriber& subscriber = *participant.create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT);
  std::map<std::string, fast::Topic*> topics;
  std::map<std::uint32_t, fast::DataWriter*> writers;
  std::list<Printer> printers;
  for (std::uint32_t number = 0; 4 * number + 6 < words.size(); ++number) {
    const auto word = [&](int k) { return words[4 * number + 3 + k]; };
    if (participant.find_type(word(2)).empty())
      fast::TypeSupport(new BytesType(word(2))).register_type(&participant);
    fast::Topic*& topic = topics[word(1)];
    if (topic == nullptr)
      topic = participant.create_topic(word(1), word(2), fast::TOPIC_QOS_DEFAULT);
    if (word(0) == "pub") {
      writers[number] = publisher.create_datawriter(topic, QosFor<fast::DataWriterQos>(word(3)));
    } else {
      subscriber.create_datareader(topic, QosFor<fast::DataReaderQos>(word(3)),
                                   &printers.emplace_back(number));
    }
  }
  std::string bytes;
  for (std::array<std::uint32_t, 2> head{}; std::fread(head.data(), sizeof head, 1, stdin) == 1;) {
    bytes.resize(head[1]);
    if (std::fread(bytes.data(), bytes.size(), 1, stdin) == 1) writers.at(head[0])->write(&bytes);
  }
  participant.delete_contained_entities();
  fast::DomainParticipantFactory::get_instance()->delete_participant(&participant);
}

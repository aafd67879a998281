#include "vehicle_io/actuation/can/dbc.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>

#include "common/input_error.h"
#include "common/io/words.h"
#include "vehicle_io/actuation/can/dbc_statements.h"

namespace screeway {
namespace {

constexpr std::uint64_t kMaxBytes = 1785;  // The longest message that J1939 carries.
constexpr std::size_t kMaxSignals = 4096;
constexpr int kMaxSelectorDepth = 16;
constexpr std::uint64_t kAny = std::numeric_limits<std::uint64_t>::max();

class Parser {
 public:
  explicit Parser(std::string source) : source_(std::move(source)) {}

  std::vector<DbcMessage> Parse(const std::vector<DbcStatement>& statements) {
    // The statements that refer to signals need not come after them.
    for (const DbcStatement& statement : statements) {
      const std::string keyword = Begin(statement);
      if (keyword == "BO_") ReadMessage();
      if (keyword == "SG_") ReadSignal();
    }
    for (const DbcStatement& statement : statements) {
      const std::string keyword = Begin(statement);
      if (keyword == "VAL_") ReadValueNames();
      if (keyword == "SIG_VALTYPE_") ReadType();
      if (keyword == "SG_MUL_VAL_") ReadSelection();
    }
    for (std::size_t k = 0; k < messages_.size(); ++k)
      JoinSelectors(messages_[k], multiplexers_[k]);
    std::erase_if(messages_, [](auto& each) { return each.name == "VECTOR__INDEPENDENT_SIG_MSG"; });
    if (messages_.empty()) throw InputError(source_ + ": is no DBC file: it has no message (BO_)");
    return std::move(messages_);
  }

 private:
  // Starts on a statement, and returns its keyword. A keyword alone is only an entry in the list
  // that heads the file, and gives "".
  std::string Begin(const DbcStatement& statement) {
    statement_ = &statement;
    next_ = 1;
    return statement.tokens.size() > 1 ? statement.tokens[0] : "";
  }

  [[noreturn]] void Fail(const std::string& fault) const {
    throw InputError(
        fmt::format("{}:{}: {} {}", source_, statement_->line, statement_->tokens[0], fault));
  }
  [[noreturn]] void Expected(std::string_view what, std::string_view found) const {
    Fail(fmt::format("needs {} where it has '{}'", what, found.substr(0, 40)));
  }

  bool More() const { return next_ < statement_->tokens.size(); }
  bool Skip(std::string_view mark) {
    const bool there = More() && statement_->tokens[next_] == mark;
    next_ += there ? 1 : 0;
    return there;
  }
  const std::string& Word(std::string_view what) {
    if (!More()) Fail(fmt::format("ends where it needs {}", what));
    return statement_->tokens[next_++];
  }
  void Mark(std::string_view mark) {
    const std::string what = fmt::format("'{}'", mark);
    if (!Skip(mark)) Expected(what, Word(what));
  }
  std::uint64_t WholeIn(std::string_view text, std::string_view what, std::uint64_t max) const {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc() || end != text.end() || value > max) Expected(what, text);
    return value;
  }
  std::uint64_t Whole(std::string_view what, std::uint64_t max) {
    return WholeIn(Word(what), what, max);
  }
  double Number(std::string_view what, std::string_view mark_after) {
    const std::string& text = Word(what);
    // Tools print the largest double with digits that round beyond it.
    const std::optional<double> value = text.ends_with("+308") || text.ends_with("+0308")
                                            ? (text[0] == '-' ? -1e308 : 1e308)
                                            : ParseNumber(text);
    if (!value) Expected(what, text);
    Mark(mark_after);
    return *value;
  }

  void ReadMessage() {
    const std::uint64_t id = Whole("a decimal id", 0xFFFFFFFF);
    DbcMessage message;
    message.id = id & 0x1FFFFFFF;
    message.extended = id > 0x7FF;  // Not every tool sets bit 31.
    message.name = Word("a name");
    Mark(":");
    message.size = Whole("a length in bytes", kMaxBytes);
    by_id_[std::to_string(id)] = messages_.size();
    messages_.push_back(std::move(message));
    multiplexers_.emplace_back();
  }

  void ReadSignal() {
    if (messages_.empty()) Fail("comes before any message (BO_)");
    DbcMessage& message = messages_.back();
    if (message.signals.size() == kMaxSignals) Fail("is one too many for its message");
    DbcSignal signal;
    signal.name = Word("a name");
    if (!Skip(":")) {
      std::string_view role = Word("':'");
      if (role == "M" || role == "m") {
        multiplexers_.back() = signal.name;
      } else {
        if (!role.starts_with('m')) Expected("':'", role);
        if (role.ends_with('M')) role.remove_suffix(1);
        const std::uint64_t page = WholeIn(role.substr(1), "a multiplexer's value", kAny);
        signal.selected_by = {{page, page}};
      }
      Mark(":");
    }
    signal.start_bit = static_cast<int>(Whole("a start bit", 8 * kMaxBytes));
    Mark("|");
    signal.bit_count = static_cast<int>(Whole("a length in bits", 8 * kMaxBytes));
    Mark("@");
    std::string form = Word("a byte order");
    if (form.size() == 1) form += Word("a sign");
    if (form != "0+" && form != "0-" && form != "1+" && form != "1-") {
      Expected("0+, 0-, 1+ or 1-", form);
    }
    signal.big_endian = form[0] == '0';
    signal.is_signed = form[1] == '-';
    Mark("(");
    signal.scale = Number("a scale", ",");
    signal.offset = Number("an offset", ")");
    Mark("[");
    signal.min = Number("a minimum", "|");
    signal.max = Number("a maximum", "]");
    // Signals of more than 64 bits are texts and padding.
    if (signal.bit_count >= 1 && signal.bit_count <= 64) message.signals.push_back(signal);
  }

  static DbcSignal* Find(DbcMessage& message, const std::string& name) {
    const auto found = std::ranges::find(message.signals, name, &DbcSignal::name);
    return found == message.signals.end() ? nullptr : &*found;
  }

  // The message and the signal that the statement names. The signal may be null: real files keep
  // statements for deleted signals.
  std::pair<DbcMessage*, DbcSignal*> Subject() {
    const auto found = by_id_.find(Word("an id"));
    if (found == by_id_.end()) return {};
    return {&messages_[found->second], Find(messages_[found->second], Word("a signal"))};
  }

  void ReadValueNames() {
    DbcSignal* signal = Subject().second;
    while (signal != nullptr && More()) {
      const std::optional<double> number = ParseNumber(Word("a value"));
      const std::string name = More() ? Word("a name") : "";
      if (!number || !name.starts_with('"')) return;
      DbcSignal bare;
      bare.bit_count = signal->bit_count;
      bare.is_signed = *number < 0;
      if (bare.Holds(*number)) signal->value_names[bare.RawOf(*number)] = name.substr(1);
    }
  }

  void ReadType() {
    DbcSignal* signal = Subject().second;
    if (signal == nullptr) return;
    Skip(":");
    signal->is_float = Whole("0, 1 or 2", 2) != 0;
    if (signal->is_float && signal->bit_count != 32 && signal->bit_count != 64) {
      Fail("makes a float of a signal that has neither 32 nor 64 bits");
    }
  }

  void ReadSelection() {
    const auto [message, signal] = Subject();
    if (signal == nullptr) return;
    const DbcSignal* selector = Find(*message, Word("a multiplexer"));
    if (selector == nullptr) Fail("names a multiplexer that its message does not have");
    signal->selector = selector - message->signals.data();
    signal->selected_by.clear();
    do {
      const std::string_view range = Word("a range");
      const std::size_t dash = range.find('-');
      signal->selected_by.emplace_back(WholeIn(range.substr(0, dash), "a range", kAny),
                                       WholeIn(range.substr(dash + 1), "a range", kAny));
    } while (Skip(","));
  }

  void JoinSelectors(DbcMessage& message, const std::string& multiplexer) const {
    const DbcSignal* selector = Find(message, multiplexer);
    for (DbcSignal& signal : message.signals) {
      if (signal.selected_by.empty() || signal.selector) continue;
      // A multiplexed signal in a message without a multiplexer is never present.
      if (selector != nullptr) signal.selector = selector - message.signals.data();
    }
    for (const DbcSignal& signal : message.signals) {
      int depth = 0;
      for (auto up = signal.selector; up; up = message.signals[*up].selector) {
        if (++depth <= kMaxSelectorDepth) continue;
        throw InputError(fmt::format("{}: {}.{} is multiplexed in a circle", source_, message.name,
                                     signal.name));
      }
    }
  }

  std::string source_;
  const DbcStatement* statement_ = nullptr;
  std::size_t next_ = 0;
  std::vector<DbcMessage> messages_;
  std::map<std::string, std::size_t> by_id_;
  std::vector<std::string> multiplexers_;  // The signal marked M in each message.
};

}  // namespace

std::vector<DbcMessage> ParseDbc(std::string_view bytes, const std::string& source) {
  return Parser(source).Parse(SplitDbc(bytes, source));
}

}  // namespace screeway

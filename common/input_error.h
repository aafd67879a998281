#pragma once

#include <stdexcept>
#include <string>

namespace screeway {

// Something that the user gave is wrong. The program prints the text and exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// An address cannot be used now, though it may be later: its name is not known, its interface is
// not up, or another program has it. A daemon exits with status 1, so that it is tried again.
class UnavailableError : public InputError {
 public:
  using InputError::InputError;
};

// Puts `name`, such as a file's, before any InputError of the job.
template <class Job>
auto Naming(const std::string& name, const Job& job) {
  try {
    return job();
  } catch (const UnavailableError& error) {
    throw UnavailableError(name + ": " + error.what());
  } catch (const InputError& error) {
    throw InputError(name + ": " + error.what());
  }
}

}  // namespace screeway

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace kamscan {

struct Message {
  int sender = 0;
  std::string bytes;
};

/// The processes that mpirun or srun has started together. All calls come from the thread that opened it.
class Communicator {
 public:
  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Called by all ranks: this one's place among those on its node that give the same key, and their number.
  virtual std::pair<int, int> neighbours(std::uint32_t key) = 0;

  /// Neither waits for the other side. A message is whole words, and those of one sender keep their order.
  virtual void send(int rank, std::string bytes) = 0;
  virtual std::optional<Message> receive() = 0;
  /// Whether messages are still on their way out, which needs further calls of `receive`.
  [[nodiscard]] virtual bool sending() const = 0;
  /// Called by all ranks, once every message is received.
  virtual void close() = 0;
};

/// The entry of the MPI module. The caller owns the result.
extern "C" Communicator* kamscan_open_communicator();

}  // namespace kamscan

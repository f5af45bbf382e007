#include <mpi.h>

#include <list>

#include "runs/mpi/communicator.hpp"

// MPI's default handler ends all ranks on any error, so no call returns one.
namespace kamscan {
namespace {

class MpiCommunicator final : public Communicator {
 public:
  MpiCommunicator() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  std::pair<int, int> neighbours(std::uint32_t key) override {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm alike = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
    MPI_Comm_split(node, static_cast<int>(key >> 1U), rank_, &alike);
    std::pair<int, int> place;
    MPI_Comm_rank(alike, &place.first);
    MPI_Comm_size(alike, &place.second);
    MPI_Comm_free(&alike);
    MPI_Comm_free(&node);
    return place;
  }

  void send(int to, std::string bytes) override {
    Outgoing& message = outbox_.emplace_back(Outgoing{std::move(bytes)});
    const auto words = static_cast<int>(message.bytes.size() / sizeof(std::uint64_t));
    MPI_Isend(message.bytes.data(), words, MPI_UINT64_T, to, 0, MPI_COMM_WORLD, &message.request);
  }

  std::optional<Message> receive() override {
    outbox_.remove_if([](Outgoing& message) {
      int sent = 0;
      MPI_Test(&message.request, &sent, MPI_STATUS_IGNORE);
      return sent != 0;
    });
    int found = 0;
    MPI_Status status;
    // Open MPI looks first and takes in new arrivals afterwards.
    for (int look = 0; look < 2 && found == 0; ++look)
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &status);
    if (found == 0) return {};
    int words = 0;
    MPI_Get_count(&status, MPI_UINT64_T, &words);
    Message message{status.MPI_SOURCE, std::string(words * sizeof(std::uint64_t), '\0')};
    MPI_Recv(message.bytes.data(), words, MPI_UINT64_T, message.sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
  }

  [[nodiscard]] bool sending() const override { return !outbox_.empty(); }

  void close() override {
    for (Outgoing& message : outbox_) MPI_Wait(&message.request, MPI_STATUS_IGNORE);
    MPI_Finalize();
  }

 private:
  struct Outgoing {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  int rank_ = 0;
  int size_ = 1;
  std::list<Outgoing> outbox_;
};

}  // namespace

Communicator* kamscan_open_communicator() { return new MpiCommunicator; }

}  // namespace kamscan

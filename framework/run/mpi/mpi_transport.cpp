// MPI's own handler ends the job on an error in any of these calls, so none is checked.
#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <string_view>
#include <vector>

#include "base/module.hpp"
#include "run/transport.hpp"

namespace lozenge {
namespace {

/// Open MPI loads the driver of every network that it knows, and some take a fifth of a second to find that theirs is
/// absent. Ranks on one machine talk through its memory, for which its layer ob1 serves. A choice in the environment,
/// where `mpirun --mca` also puts it, stands.
void skip_networks_on_one_machine() {
    const char* const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    const char* const all = std::getenv("OMPI_COMM_WORLD_SIZE");
    if (here == nullptr || all == nullptr || std::string_view(here) != all) return;
    if (std::getenv("OMPI_MCA_mtl") == nullptr) setenv("OMPI_MCA_pml", "ob1", 0);
}

class MpiTransport final : public Transport {
public:
    explicit MpiTransport(const cpu_set_t& own_cores) {
        skip_networks_on_one_machine();
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
        if (provided >= MPI_THREAD_FUNNELED) threads = MpiThreads::funneled;
        if (provided >= MPI_THREAD_SERIALIZED) threads = MpiThreads::serialized;
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &size);
        share_cores(own_cores);
    }

    ~MpiTransport() override {
        for (Parcel& parcel : sent_) MPI_Wait(&parcel.request, MPI_STATUS_IGNORE);
        MPI_Finalize();
    }

    void send(int to, std::string bytes) override {
        while (!sent_.empty() && has_gone(sent_.front())) sent_.pop_front();
        Parcel& parcel = sent_.emplace_back(Parcel{std::move(bytes)});
        MPI_Isend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE, to, 0, MPI_COMM_WORLD,
                  &parcel.request);
    }

    std::string receive(int from) override {
        MPI_Status status;
        int count = 0;
        MPI_Probe(from, 0, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_BYTE, &count);
        std::string bytes(count, '\0');
        MPI_Recv(bytes.data(), count, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        return bytes;
    }

    // A probe that finds nothing moves messages along, so a second one may find what the first brought in.
    int waiting(int from) override {
        MPI_Status status;
        int found = 0;
        for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
            MPI_Iprobe(from == anyone ? MPI_ANY_SOURCE : from, 0, MPI_COMM_WORLD, &found, &status);
        }
        return found != 0 ? status.MPI_SOURCE : -1;
    }

    // MPI reads and writes the rows where they lie, so nothing is packed into a buffer. Each rank begins with its next
    // neighbour, so that they do not all turn to the same one at once.
    void trade(std::span<const Slice> out, std::span<const Slice> in) override {
        std::vector<MPI_Request> requests;
        const auto post = [&](const auto& call, const Slice& slice, int other) {
            if (slice.rows == 0 || slice.length == 0) return;
            MPI_Datatype rows = MPI_DATATYPE_NULL;
            MPI_Type_create_hvector(static_cast<int>(slice.rows), static_cast<int>(slice.length),
                                    slice.stride * static_cast<MPI_Aint>(sizeof(double)), MPI_DOUBLE, &rows);
            MPI_Type_commit(&rows);
            call(slice.first, 1, rows, other, slice_tag, MPI_COMM_WORLD, &requests.emplace_back());
            MPI_Type_free(&rows);  // It lasts as long as the request needs it.
        };
        const auto count = static_cast<int>(out.size());
        for (int step = 1; step < count; ++step) {
            const int before = (rank + count - step) % count;
            post(MPI_Irecv, in[before], before);
        }
        for (int step = 1; step < count; ++step) {
            const int after = (rank + step) % count;
            post(MPI_Isend, out[after], after);
        }
        MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    }

private:
    static constexpr int slice_tag = 1;  ///< Other messages have 0.

    struct Parcel {
        std::string bytes;
        MPI_Request request = MPI_REQUEST_NULL;
    };

    static bool has_gone(Parcel& parcel) {
        int gone = 0;
        MPI_Test(&parcel.request, &gone, MPI_STATUS_IGNORE);
        return gone != 0;
    }

    /// A launcher may bind each rank to its own cores, several to one socket, or none at all.
    void share_cores(const cpu_set_t& own) {
        MPI_Comm node = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
        MPI_Comm_size(node, &ranks_on_node);
        std::vector<cpu_set_t> all(ranks_on_node);
        MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, node);
        MPI_Comm_free(&node);
        int rivals = 0;
        for (cpu_set_t& other : all) {
            CPU_AND(&other, &other, &own);
            if (CPU_COUNT(&other) > 0) ++rivals;
        }
        cores = std::max(1, CPU_COUNT(&own) / std::max(1, rivals));
        shares_cores = rivals > 1;
    }

    std::deque<Parcel> sent_;
};

}  // namespace
}  // namespace lozenge

LOZENGE_MODULE_EXPORT lozenge::Transport* lozenge_start_mpi(const cpu_set_t& cores) {
    return new lozenge::MpiTransport(cores);
}

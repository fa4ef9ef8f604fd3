#pragma once

#include "eval/files/examiner.hpp"
#include "eval/files/file_cutter.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace simfil {

/// The batches of a set of files in their order, with a task done on their records. Threads take
/// turns at claiming a job, and each then examines its own, a bounded number ahead of the caller.
///
/// The caller works alone, with `cutter_` and `ownBatch_`, until it has seen enough work to start
/// threads. From then on `isShared_` is set, and only the thread that holds `Team::cutting` touches
/// `cutter_`. `jobs_` is in the order of the files. A job in it belongs to the thread that claimed
/// it until it `isDone`, and the caller takes only the first. `bytesAhead_` is the sum of their
/// `bytes`, and `isCut_` says that no job will be added.
class FileScan {
public:
    FileScan(Session& host, FileSet files, RecordTask task);
    FileScan(const FileScan&) = delete;
    FileScan& operator=(const FileScan&) = delete;
    ~FileScan();

    /// In the child of a fork the threads are gone, in the middle of whatever they did, so there
    /// this leaves the scan alone.
    struct End {
        void operator()(FileScan* scan) const;
    };

    /// Gives the next batch, which is valid until the next call, or null at the end. After one with
    /// a failure, the next file follows.
    const Batch* next();

    /// No further batch of that file is given.
    void skipRestOf(std::size_t file) { firstWantedFile_ = file + 1; }

    /// Tells whether threads have begun their work. Until then, the task begins only on the
    /// caller's.
    [[nodiscard]] bool isShared() const { return isShared_; }

private:
    /// One batch of a large file, or the batches of some small files.
    struct Job {
        /// The first `count` are in use; the others keep their buffers for the next use.
        std::deque<Batch> batches;
        std::size_t count = 0;
        /// Cuts the small files. The caller goes on with it if they proved large once unpacked.
        std::unique_ptr<FileCutter> run;
        /// What it adds to `bytesAhead_`.
        std::size_t bytes = 0;
        bool isDone = false;

        Batch& spareBatch() {
            return count < batches.size() ? batches[count] : batches.emplace_back();
        }
    };

    /// The threads and their locks. They wait for `hasRoom`, and the caller for `hasBatch`.
    struct Team {
        std::vector<std::thread> threads;
        std::mutex cutting;
        std::mutex mutex;
        std::condition_variable hasRoom;
        std::condition_variable hasBatch;
    };

    void examine(std::unique_ptr<Examiner>& examiner, Session& session,
                 Batch& batch) const noexcept;
    const Batch* nextOfAnyFile();
    /// The caller cuts and examines a batch by itself. It gives null at the cutter's end.
    const Batch* takeFrom(FileCutter& cutter);
    [[nodiscard]] bool isForked() const;
    void startThreads();
    void work() noexcept;
    Job* claimJob(std::string& ownBuffer);
    /// Gives false at the end.
    bool awaitJob();

    Session& host_;
    const Limits limits_;
    const FileSet files_;
    const RecordTask task_;
    const std::int64_t process_;
    std::atomic<bool> isStopping_ = false;
    /// The files before this one have failed or are done, so the rest of them is of no use.
    std::atomic<std::size_t> firstWantedFile_ = 0;
    /// This tells whether the threads have taken over `cutter_`.
    bool isShared_ = false;
    FileCutter cutter_;
    std::unique_ptr<Examiner> ownExaminer_;
    std::size_t ownWork_ = 0;
    Batch ownBatch_;
    /// The job that the caller is taking batches from, and how many it has taken.
    std::unique_ptr<Job> current_;
    std::size_t taken_ = 0;

    std::unique_ptr<Team> team_;
    // The team's mutex guards the members from here on.
    std::deque<std::unique_ptr<Job>> jobs_;
    std::vector<std::unique_ptr<Job>> spares_;
    std::size_t mostJobs_ = 0;
    std::size_t bytesAhead_ = 0;
    bool isCut_ = false;
    bool isOutOfMemory_ = false;
};

} // namespace simfil

#pragma once

#include "eval/files/examiner.hpp"
#include "eval/files/file_cutter.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace simfil {

/// The batches of a list of files in their order, with the rows picked. Threads take turns at
/// cutting the next batch, and each then examines its own, a bounded number ahead of the caller.
class FileScan {
public:
    FileScan(Session& host, std::vector<std::string> files, const ReadOptions& options,
             std::optional<RecordQuery> query, FileCutter::Open open);
    FileScan(const FileScan&) = delete;
    FileScan& operator=(const FileScan&) = delete;
    ~FileScan();

    /// In the child of a fork the threads are gone, in the middle of whatever they did, so there
    /// this leaves the scan alone.
    struct End {
        void operator()(FileScan* scan) const;
    };

    /// Null at the end. It is valid until the next call, which must not come after one with a
    /// failure.
    const Batch* next();
    [[nodiscard]] const std::string& nameOf(const Batch& batch) const {
        return cutter_.nameOf(batch);
    }

private:
    struct Job {
        Batch batch;
        std::size_t bytes = 0;
        bool isDone = false;
    };

    struct Team {
        std::vector<std::thread> threads;
        std::mutex cutting;
        std::mutex mutex;
        std::condition_variable hasRoom;
        std::condition_variable hasBatch;
    };

    void examine(std::unique_ptr<Examiner>& examiner, Session& session,
                 Batch& batch) const noexcept;
    [[nodiscard]] bool isForked() const;
    void startThreads();
    void work() noexcept;
    Job* cutJob(std::string& ownBuffer);
    const Batch* awaitJob();

    Session& host_;
    const Limits limits_;
    const std::optional<RecordQuery> query_;
    const std::size_t batchSize_;
    const pid_t process_;
    std::atomic<bool> isStopping_ = false;
    /// Whether the threads have taken over the cutting.
    bool isShared_ = false;
    Session cutterSession_;
    FileCutter cutter_;
    std::unique_ptr<Examiner> ownExaminer_;
    std::size_t ownWork_ = 0;
    std::unique_ptr<Job> current_;

    std::unique_ptr<Team> team_;
    // Under the team's mutex.
    std::deque<std::unique_ptr<Job>> jobs_;
    std::vector<std::unique_ptr<Job>> spares_;
    std::size_t mostJobs_ = 0;
    std::size_t bytesAhead_ = 0;
    bool isCut_ = false;
    bool isOutOfMemory_ = false;
};

} // namespace simfil

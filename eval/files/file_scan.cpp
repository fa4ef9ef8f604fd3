#include "eval/files/file_scan.hpp"

#include <unistd.h>

#include <csignal>

namespace simfil {

namespace {

constexpr std::int64_t mostThreads = 64;
constexpr std::size_t jobsPerThread = 32;
constexpr std::size_t mostJobsEver = 128;
constexpr std::size_t mostBytesAhead = std::size_t{16} << 20;
/// Less work than this many full batches is done sooner than threads start.
constexpr std::size_t batchesBeforeThreads = 4;

/// A new thread inherits the mask, so the host's handlers never run on one of ours.
class BlockedSignals {
public:
    BlockedSignals() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &previous_);
    }
    BlockedSignals(const BlockedSignals&) = delete;
    BlockedSignals& operator=(const BlockedSignals&) = delete;
    ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

private:
    sigset_t previous_{};
};

/// A turn is usually over sooner than a sleeping thread wakes.
std::unique_lock<std::mutex> awaitTurn(std::mutex& mutex) {
    using namespace std::chrono;
    std::unique_lock lock(mutex, std::try_to_lock);
    for (const auto end = steady_clock::now() + 200us; !lock && steady_clock::now() < end;)
        static_cast<void>(lock.try_lock());
    if (!lock) lock.lock();
    return lock;
}

} // namespace

FileScan::FileScan(Session& host, std::vector<std::string> files, const ReadOptions& options,
                   std::optional<RecordQuery> query, FileCutter::Open open)
    : host_(host), limits_(host.limits()), query_(std::move(query)), batchSize_(options.batchSize),
      process_(getpid()), cutterSession_([this] {
          if (!isShared_) host_.checkInterrupt();
          return isStopping_.load();
      }),
      cutter_(cutterSession_, std::move(files), options, std::move(open)),
      current_(std::make_unique<Job>()) {
    cutterSession_.limits() = limits_;
}

FileScan::~FileScan() {
    if (!team_) return;
    {
        const std::scoped_lock lock(team_->mutex);
        isStopping_ = true;
    }
    team_->hasRoom.notify_all();
    for (std::thread& thread : team_->threads) thread.join();
}

void FileScan::examine(std::unique_ptr<Examiner>& examiner, Session& session,
                       Batch& batch) const noexcept {
    if (batch.failure && batch.pieces.empty()) return;
    try {
        if (!examiner) examiner = std::make_unique<Examiner>(session, query_ ? &*query_ : nullptr);
        examiner->examine(batch);
    } catch (...) {
        cutter_.blame(batch);
    }
}

const Batch* FileScan::next() {
    if (!team_ && limits_.threads > 1 && ownWork_ >= batchesBeforeThreads * batchSize_)
        startThreads();
    if (isShared_) return awaitJob();
    Batch& batch = current_->batch;
    if (!cutter_.next(batch)) return nullptr;
    // Opening a file takes as long as reading a good part of a batch.
    ownWork_ += std::max(batch.size, batchSize_ / 16);
    examine(ownExaminer_, host_, batch);
    return &batch;
}

void FileScan::startThreads() {
    // Without a query the caller handles every record, which takes a core of its own.
    const auto count =
        static_cast<std::size_t>(std::min(limits_.threads, mostThreads) - (query_ ? 0 : 1));
    mostJobs_ = std::min(count * jobsPerThread, mostJobsEver);
    spares_.reserve(mostJobs_ + 2);
    team_ = std::make_unique<Team>();
    team_->threads.reserve(count);
    const BlockedSignals blocked;
    const std::scoped_lock untilAllHaveStarted(team_->cutting);
    try {
        while (team_->threads.size() < count) {
            team_->threads.emplace_back([this] { work(); });
            isShared_ = true;
        }
    } catch (const std::system_error&) {
        // Those that have started do the work, or else the caller.
        return;
    }
}

/// Null when there is no more to do.
FileScan::Job* FileScan::cutJob(std::string& ownBuffer) {
    const std::unique_lock turn = awaitTurn(team_->cutting);
    std::unique_lock lock = awaitTurn(team_->mutex);
    team_->hasRoom.wait(lock, [&] {
        return isStopping_ || isCut_ || (jobs_.size() < mostJobs_ && bytesAhead_ < mostBytesAhead);
    });
    if (isStopping_ || isCut_) return nullptr;
    if (spares_.empty()) spares_.push_back(std::make_unique<Job>());
    Job* job = jobs_.emplace_back(std::move(spares_.back())).get();
    spares_.pop_back();
    job->isDone = false;
    lock.unlock();
    if (ownBuffer.size() > job->batch.buffer.size()) job->batch.buffer.swap(ownBuffer);
    const bool hasBatch = cutter_.next(job->batch);
    lock = awaitTurn(team_->mutex);
    bytesAhead_ += job->bytes = job->batch.size;
    if (hasBatch) return job;
    jobs_.pop_back();
    isCut_ = true;
    team_->hasBatch.notify_one();
    return nullptr;
}

void FileScan::work() noexcept {
    try {
        Session session([this] { return isStopping_.load(); });
        session.limits() = limits_;
        std::unique_ptr<Examiner> examiner;
        // Read into again and again, it stays in this core's cache.
        std::string ownBuffer;
        while (Job* job = cutJob(ownBuffer)) {
            examine(examiner, session, job->batch);
            // YAML grows when it becomes JSON.
            const std::size_t growth = job->batch.size - std::min(job->batch.size, job->bytes);
            job->batch.keepOnlyRows(ownBuffer);
            const std::unique_lock lock = awaitTurn(team_->mutex);
            job->bytes += growth;
            bytesAhead_ += growth;
            job->isDone = true;
            // Waking the caller for nothing would take a core from the work.
            if (job->batch.failure || isCut_ || jobs_.size() * 2 >= mostJobs_ ||
                bytesAhead_ >= mostBytesAhead)
                team_->hasBatch.notify_one();
        }
    } catch (...) {
        const std::scoped_lock lock(team_->mutex);
        isCut_ = isOutOfMemory_ = true;
    }
}

const Batch* FileScan::awaitJob() {
    using namespace std::chrono_literals;
    if (isForked())
        fail<Fault::Usage>("a statement that reads files cannot go on in the child of a fork");
    host_.checkInterrupt();
    std::unique_lock lock = awaitTurn(team_->mutex);
    const auto isReady = [&] { return jobs_.empty() ? isCut_ : jobs_.front()->isDone; };
    while (!team_->hasBatch.wait_for(lock, 20ms, isReady)) {
        lock.unlock();
        host_.checkInterrupt();
        lock.lock();
    }
    if (jobs_.empty() && isOutOfMemory_) throw std::bad_alloc();
    if (jobs_.empty()) return nullptr;
    spares_.push_back(std::exchange(current_, std::move(jobs_.front())));
    jobs_.pop_front();
    bytesAhead_ -= current_->bytes;
    if (jobs_.size() * 4 <= mostJobs_ * 3) team_->hasRoom.notify_one();
    return &current_->batch;
}

bool FileScan::isForked() const { return team_ && getpid() != process_; }

void FileScan::End::operator()(FileScan* scan) const {
    if (!scan->isForked()) delete scan;
}

} // namespace simfil

#include "eval/files/file_scan.hpp"

#include "system/process.hpp"

namespace simfil {

namespace {

constexpr std::int64_t mostThreads = 64;
constexpr std::size_t jobsPerThread = 32;
constexpr std::size_t mostJobsEver = 128;
constexpr std::size_t mostBytesAhead = std::size_t{16} << 20;
/// A job of small files ends here, as they may unpack to any size.
constexpr std::size_t mostBytesOfRun = std::size_t{2} << 20;
/// Less work than this many full batches is done sooner than threads start.
constexpr std::size_t batchesBeforeThreads = 4;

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

FileScan::FileScan(Session& host, FileSet files, RecordTask task)
    : host_(host), limits_(host.limits()), files_(std::move(files)), task_(std::move(task)),
      process_(os::processId()), cutter_(files_, 0, files_.names.size(), limits_,
                                         [this](std::size_t file) {
                                             if (!isShared_) host_.checkInterrupt();
                                             return isStopping_ || file < firstWantedFile_;
                                         }),
      current_(std::make_unique<Job>()) {}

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
        if (!examiner) examiner = std::make_unique<Examiner>(session, task_, files_.options);
        examiner->examine(batch);
    } catch (...) {
        failBatch(batch);
    }
}

const Batch* FileScan::next() {
    for (;;) {
        const Batch* batch = nextOfAnyFile();
        if (batch != nullptr && batch->file < firstWantedFile_) continue;
        if (batch != nullptr && batch->failure) skipRestOf(batch->file);
        return batch;
    }
}

const Batch* FileScan::nextOfAnyFile() {
    if (!team_ && limits_.threads > 1 &&
        ownWork_ >= batchesBeforeThreads * files_.options.batchSize)
        startThreads();
    if (!isShared_) return takeFrom(cutter_);
    do {
        if (taken_ < current_->count) return &current_->batches[taken_++];
        if (current_->run) {
            host_.checkInterrupt();
            if (const Batch* batch = takeFrom(*current_->run)) return batch;
            current_->run.reset();
        }
    } while (awaitJob());
    return nullptr;
}

const Batch* FileScan::takeFrom(FileCutter& cutter) {
    if (!cutter.next(ownBatch_)) return nullptr;
    // Opening a file takes as long as reading a good part of a batch.
    ownWork_ += std::max(ownBatch_.size, files_.options.batchSize / 16);
    examine(ownExaminer_, host_, ownBatch_);
    return &ownBatch_;
}

void FileScan::startThreads() {
    const auto count = static_cast<std::size_t>(std::min(limits_.threads, mostThreads));
    mostJobs_ = std::min(count * jobsPerThread, mostJobsEver);
    spares_.reserve(mostJobs_ + 2);
    team_ = std::make_unique<Team>();
    team_->threads.reserve(count);
    const std::scoped_lock untilAllHaveStarted(team_->cutting);
    try {
        while (team_->threads.size() < count) {
            os::withoutSignals([this] { team_->threads.emplace_back([this] { work(); }); });
            isShared_ = true;
        }
    } catch (const std::system_error&) {
        // Those that have started do the work, or else the caller.
        return;
    }
}

/// Gives null when there is no more to do.
FileScan::Job* FileScan::claimJob(std::string& ownBuffer) {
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
    job->count = 0;
    job->run = cutter_.splitOffSmallFiles();
    if (!job->run) {
        Batch& batch = job->spareBatch();
        if (ownBuffer.size() > batch.buffer.size()) batch.buffer.swap(ownBuffer);
        job->count = cutter_.next(batch) ? 1 : 0;
    }
    lock = awaitTurn(team_->mutex);
    bytesAhead_ += job->bytes = job->count > 0 ? job->batches[0].size : 0;
    if (job->run || job->count > 0) return job;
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
        while (Job* job = claimJob(ownBuffer)) {
            // YAML grows when it becomes JSON, and a batch gains its output.
            std::size_t bytes = 0;
            const auto finish = [&](Batch& batch) {
                examine(examiner, session, batch);
                bytes += batch.size + batch.output.size();
            };
            if (!job->run) {
                finish(job->batches[0]);
                job->batches[0].keepOnlyRows(ownBuffer);
            }
            while (job->run && bytes < mostBytesOfRun) {
                if (Batch& batch = job->spareBatch(); job->run->next(batch)) {
                    ++job->count;
                    finish(batch);
                    bytes += batch.buffer.capacity() - batch.size + sizeof batch;
                } else {
                    job->run.reset();
                }
            }
            const std::unique_lock lock = awaitTurn(team_->mutex);
            bytesAhead_ += bytes - std::exchange(job->bytes, bytes);
            job->isDone = true;
            // Waking the caller for nothing would take a core from the work.
            if ((job->count > 0 && job->batches[0].failure) || isCut_ ||
                jobs_.size() * 2 >= mostJobs_ || bytesAhead_ >= mostBytesAhead)
                team_->hasBatch.notify_one();
        }
    } catch (...) {
        const std::scoped_lock lock(team_->mutex);
        isCut_ = isOutOfMemory_ = true;
    }
}

bool FileScan::awaitJob() {
    using namespace std::chrono_literals;
    if (isForked())
        fail<Fault::Usage>("a statement that reads files cannot go on in the child of a fork");
    host_.checkInterrupt();
    std::unique_lock lock = awaitTurn(team_->mutex);
    const auto isReady = [&] {
        return isOutOfMemory_ || (jobs_.empty() ? isCut_ : jobs_.front()->isDone);
    };
    while (!team_->hasBatch.wait_for(lock, 20ms, isReady)) {
        lock.unlock();
        host_.checkInterrupt();
        lock.lock();
    }
    if (isOutOfMemory_) throw std::bad_alloc();
    if (jobs_.empty()) return false;
    // The buffers of many small files would pile up in the spares.
    if (current_->batches.size() > 1) current_->batches.clear();
    spares_.push_back(std::exchange(current_, std::move(jobs_.front())));
    jobs_.pop_front();
    bytesAhead_ -= current_->bytes;
    if (jobs_.size() * 4 <= mostJobs_ * 3) team_->hasRoom.notify_one();
    taken_ = 0;
    return true;
}

bool FileScan::isForked() const { return team_ && os::processId() != process_; }

void FileScan::End::operator()(FileScan* scan) const {
    if (!scan->isForked()) delete scan;
}

} // namespace simfil

#include "plugins/symbolic/cache.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <exception>
#include <set>

#include "base/sha256.hpp"
#include "base/whole_file.hpp"
#include "plugins/host/places.hpp"

namespace lozenge {

CachedAnswer::CachedAnswer(const std::filesystem::path& package, const std::string& question) {
    std::set<std::filesystem::path> sources;
    for (const auto& entry : std::filesystem::directory_iterator(package)) {
        if (entry.path().extension() == ".py") sources.insert(entry.path());
    }
    Sha256 digest;
    for (const auto& source : sources) digest.add(source.filename().string() + sha256(read_whole_file(source)));
    digest.add(question);
    key_ = digest.finish();
    if (const auto folder = user_cache_folder(); !folder.empty()) file_ = folder / "derivations" / key_;
}

std::string CachedAnswer::seal(const std::string& answer) const { return sha256(key_ + answer) + '\n'; }

std::optional<std::string> CachedAnswer::read() const try {
    // In a folder that others can write to, a stranger could otherwise choose the equation that is solved.
    struct stat about {};
    if (stat(file_.c_str(), &about) != 0 || about.st_uid != geteuid()) return std::nullopt;
    const std::string content = read_whole_file(file_);
    std::string answer = content.substr(content.find('\n') + 1);
    if (content.starts_with(seal(answer))) return answer;
    return std::nullopt;
} catch (const std::exception&) {
    return std::nullopt;
}

void CachedAnswer::write(const std::string& answer) const try {
    if (file_.empty()) return;
    create_directories(file_.parent_path());
    const TemporaryFolder stage(file_.parent_path());
    write_whole_file(stage.path() / key_, seal(answer) + answer);
    rename(stage.path() / key_, file_);
} catch (const std::exception&) {
    return;  // The answer is derived again next time.
}

}  // namespace lozenge

#include "plugins/tools/package.hpp"

#include <lozenge/abi.h>
#include <sys/utsname.h>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/sha256.hpp"
#include "base/version.hpp"
#include "plugins/host/naming.hpp"

namespace lozenge {
namespace {

constexpr int package_format = 1;

using Checksums = std::map<std::string, std::string>;

Checksums checksums_of(const FileTree& files) {
    Checksums checksums;
    for (const auto& [path, file] : files) {
        if (path != manifest_name) checksums[path] = sha256(file.bytes);
    }
    return checksums;
}

FileTree without_top_folder(const std::string& name, FileTree tree) {
    if (tree.empty() || tree.contains(manifest_name)) return tree;
    const std::string top = tree.begin()->first.substr(0, tree.begin()->first.find('/') + 1);
    FileTree files;
    for (auto& [path, file] : tree) {
        if (!path.starts_with(top)) {
            refuse("{}: the entry \"{}\" lies outside the folder {}. Make a package with `lozenge plugin pack`.", name,
                   path, top);
        }
        files[path.substr(top.size())] = std::move(file);
    }
    return files;
}

std::pair<Label, Checksums> read_manifest(const std::string& name, const std::string& text) {
    constexpr std::size_t longest_manifest = 4 << 20;
    if (text.size() > longest_manifest) refuse("{}: its manifest is too large. Do not trust this archive.", name);
    try {
        const auto manifest = nlohmann::json::parse(text);
        if (const int format = manifest.at("format"); format != package_format) {
            refuse("{}: this package has format {}, and this Lozenge reads format {}. Use a newer Lozenge.", name,
                   format, package_format);
        }
        return {Label{manifest.at("name"), manifest.at("version"), manifest.at("equation")},
                manifest.at("sha256").get<Checksums>()};
    } catch (const nlohmann::json::exception& error) {
        refuse("{}: its manifest is damaged ({}). Ask for a new copy.", name, error.what());
    }
}

}  // namespace

std::string encode_package(Package package) {
    utsname system{};
    uname(&system);
    const nlohmann::json manifest{{"format", package_format},
                                  {"name", package.label.name},
                                  {"version", package.label.version},
                                  {"equation", package.label.equation},
                                  {"abi", LOZENGE_ABI_VERSION},
                                  {"machine", std::string(system.machine)},
                                  {"lozenge", version()},
                                  {"sha256", checksums_of(package.files)}};
    try {
        package.files[manifest_name] = {manifest.dump(2) + '\n'};
    } catch (const nlohmann::json::type_error&) {
        refuse("The plugin's equation, or the name of one of its files, is not UTF-8. Save or rename it so.");
    }
    FileTree tree;
    for (auto& [path, file] : package.files) tree[package.folder_name() + '/' + path] = std::move(file);
    return make_archive(tree);
}

Package read_package(const std::filesystem::path& file) {
    const std::string name = file;
    FileTree files = without_top_folder(name, read_archive(file));
    if (!files.contains(manifest_name)) {
        refuse("{}: this archive has no {}. Make a package with `lozenge plugin pack`.", name, manifest_name);
    }
    auto [label, listed] = read_manifest(name, files.at(manifest_name).bytes);
    if (!is_plugin_name(label.name) || !is_version(label.version)) {
        refuse(R"({}: "{}" and "{}" are not the name and version of a plugin. Do not trust this archive.)", name,
               label.name, label.version);
    }
    const auto reject = [&](const std::string& path, const char* fault) {
        refuse("{}: {} {}. The package was damaged or changed after it was made. Ask for a new copy.", name, path,
               fault);
    };
    for (const auto& [path, checksum] : checksums_of(files)) {
        if (!listed.contains(path)) reject(path, "is not in the manifest");
        if (listed.at(path) != checksum) reject(path, "does not match its checksum");
        listed.erase(path);
    }
    if (!listed.empty()) reject(listed.begin()->first, "is missing");
    return {label, std::move(files)};
}

}  // namespace lozenge

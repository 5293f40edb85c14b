#include "cli/plotter.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/python.hpp"
#include "cli/picture_file.hpp"

namespace lozenge::cli {
namespace {

constexpr PythonPart plotter_part{
    .name = "pictures",
    .task = "draw",
    .needs = "matplotlib and netCDF4",
    .install =
        "Install them with `apt install python3-matplotlib python3-netcdf4` or `pip install matplotlib netCDF4`, "
        "or name a Python that has them in LOZENGE_PYTHON."};

struct PlotterReply {
    Json answer;
    std::string picture;
};

PlotterReply ask_plotter(const Json& request) {
    PythonReply reply = ask_python(plotter_part, request.dump(-1, ' ', false, Json::error_handler_t::replace));
    const Json answer = Json::parse(reply.answer);
    if (answer.contains("refused")) refuse("{}", answer["refused"].get<std::string>());
    if (answer.contains("failed")) fail("{}", answer["failed"].get<std::string>());
    return {answer, std::move(reply.bytes)};
}

}  // namespace

void require_plotter() { ask_plotter({{"kind", "probe"}}); }

Json draw_picture(Json request, const std::filesystem::path& file) {
    request["format"] = picture_format(file);
    const PlotterReply reply = ask_plotter(request);
    for (const Json& note : reply.answer.at("notes")) log_info(note.get<std::string>());
    for (const Json& warning : reply.answer.at("warnings")) log_warning(warning.get<std::string>());
    write_picture(file, reply.picture);
    return reply.answer;
}

}  // namespace lozenge::cli

"""`lozenge plugin new`, `build`, `pack`, `install` and `remove`. Most use a plugin in C, which builds in a moment."""

import gzip
import hashlib
import io
import json
import random
import shutil
import tarfile
from pathlib import Path

import pytest
from conftest import SOURCE_DIR, Lozenge, folder_contents, limit_file_size

TOP = "plain-c-1.0.0"
INSTALLED = Path("data/lozenge/plugins/plain-c")


def make_c_project(folder):
    shutil.copytree(SOURCE_DIR / "tests" / "plugins" / "frozen", folder)
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\nproject(p C)\nfind_package(Lozenge REQUIRED)\n"
        "lozenge_add_plugin(plain-c plain-c.c)\n"
    )
    return folder


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    project = make_c_project(tmp_path_factory.mktemp("packing") / "a project $(of mine)")
    (project / "build").mkdir()
    for name in ("example.json", "données.csv", "result.nc", ".secret", "build/stale.txt"):
        (project / name).write_text("{}")
    Lozenge()("plugin", "pack", project, cwd=project.parent)
    return project.parent / f"{TOP}.tar.gz"


@pytest.fixture
def files(package):
    with tarfile.open(package) as archive:
        return {entry.name.removeprefix(f"{TOP}/"): archive.extractfile(entry).read() for entry in archive}


def signed(files, **changes):
    """The files, with a manifest that is right for them."""
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items() if name != "manifest.json"}
    manifest = json.loads(files["manifest.json"]) | {"sha256": checksums} | changes
    return files | {"manifest.json": json.dumps(manifest).encode()}


def with_version(files, version):
    assert len(version) == len("1.0.0")
    binary = files["plain-c.so"].replace(b"version=1.0.0", f"version={version}".encode())
    return signed(files | {"plain-c.so": binary}, version=version)


def entry(name, **attributes):
    info = tarfile.TarInfo(name)
    for key, value in attributes.items():
        setattr(info, key, value)
    return info


def repack(files, *extra):
    with tarfile.open("made.tar.gz", "w:gz", compresslevel=1) as archive:
        for name, data in files.items():
            archive.addfile(entry(f"{TOP}/{name}", size=len(data)), io.BytesIO(data))
        for info in extra:
            archive.addfile(info)
    return "made.tar.gz"


def refusal(lozenge, *arguments, **options):
    before = folder_contents()
    message = lozenge.json("plugin", *arguments, status=2, **options)["error"]
    assert folder_contents() == before
    return message


def test_a_package_holds_the_binary_the_source_and_their_checksums(files):
    sources = ["CMakeLists.txt", "données.csv", "example.json", "lozenge/abi.h", "plain-c.c"]
    assert set(files) == {"manifest.json", "plain-c.so", *(f"source/{name}" for name in sources)}
    assert json.loads(files["manifest.json"]) == json.loads(signed(files)["manifest.json"])


def test_versions_sit_side_by_side_until_they_are_removed(lozenge, breather, package, files):
    assert not lozenge.json("plugin", "install", package)["rebuilt"]
    assert "Already installed" in lozenge("plugin", "install", package).stdout
    for version in ("1.9.0", "01.10"):
        lozenge("plugin", "install", repack(with_version(files, version)))

    assert lozenge.json("plugin", "info", "plain-c")["version"] == "01.10"
    for pin, version in [("1.9", "1.9.0"), ("1.0.0", "1.0.0")]:
        result = lozenge.solve(breather | {"model": {"plugin": "plain-c", "version": pin}})
        assert result.attrs["plugin_version"] == version
        assert result.error_u.max() < 1e-4
    assert "only 01.10, 1.9.0, 1.0.0" in lozenge.refusal(breather | {"model": {"plugin": "plain-c", "version": "2"}})

    assert "no version 3" in refusal(lozenge, "remove", "plain-c", "--version", "3")
    assert 'Did you mean "plain-c"' in refusal(lozenge, "remove", "plainc")
    assert "No plugin" in refusal(lozenge, "remove", "..")
    assert "comes with Lozenge" in refusal(lozenge, "remove", "phi4")
    assert lozenge.json("plugin", "remove", "plain-c", "--version", "01.10")["removed"] == ["01.10"]
    assert lozenge.json("plugin", "info", "plain-c")["version"] == "1.9.0"
    assert lozenge.json("plugin", "remove", "plain-c")["removed"] == ["1.0.0", "1.9.0"]
    assert not list(INSTALLED.parent.iterdir())


def test_an_installed_version_is_replaced_only_by_force(lozenge, package, files):
    lozenge("plugin", "install", package)
    other = repack(signed(files | {"source/notes.txt": b"new"}))
    assert "--force" in refusal(lozenge, "install", other)
    lozenge("plugin", "install", other, "--force")
    assert (INSTALLED / "1.0.0/source/notes.txt").read_text() == "new"
    assert [path.name for path in INSTALLED.parent.iterdir()] == ["plain-c"]


@pytest.mark.parametrize(
    "spoil",
    [lambda so: so[:18] + b"\x15\x00" + so[20:], lambda so: so.replace(b"libm.so.6", b"libq.so.9")],
    ids=["other processor", "missing library"],
)
def test_a_binary_that_does_not_fit_is_rebuilt(lozenge, breather, files, spoil):
    foreign = files | {"plain-c.so": spoil(files["plain-c.so"])}
    no_source = {name: data for name, data in foreign.items() if not name.startswith("source/")}
    assert "no source" in refusal(lozenge, "install", repack(signed(no_source)))
    assert lozenge.json("plugin", "install", repack(signed(foreign)))["rebuilt"]
    assert lozenge.solve(breather | {"model": {"plugin": "plain-c"}}).error_u.max() < 1e-4


def test_damage_anywhere_is_refused(lozenge, package):
    whole = package.read_bytes()
    places = [*random.Random(1).sample(range(20, len(whole)), 6), len(whole) - 6]
    for place in places:
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]):
            Path("bad.tar.gz").write_bytes(damaged)
            assert "damaged" in refusal(lozenge, "install", "bad.tar.gz")
    for content in (b"", b"some text"):
        Path("bad.tar.gz").write_bytes(content)
        assert "not a .tar.gz" in refusal(lozenge, "install", "bad.tar.gz")


def test_files_that_are_not_those_of_the_manifest_are_refused(lozenge, files):
    def without(unwanted):
        return {name: data for name, data in files.items() if name != unwanted}

    for changed, words in [
        (files | {"source/plain-c.c": b"changed"}, "does not match its checksum"),
        (files | {"source/extra.c": b""}, "is not in the manifest"),
        (without("plain-c.so"), "is missing"),
        (without("manifest.json"), "has no manifest.json"),
        (files | {"manifest.json": b"[" * 100_000}, "manifest is damaged"),
        (signed(files, format=2), "newer Lozenge"),
        (signed(files, name="../up"), "not the name and version"),
        (signed(files, version="1/../.."), "not the name and version"),
        (signed(files, version="2.0.0"), "the manifest is for plain-c 2.0.0"),
        (signed(files | {"source/plain-c.c/inner": b""}), "cannot make its folder"),
    ]:
        assert words in refusal(lozenge, "install", repack(changed))


def test_entries_that_could_leave_the_folder_are_refused(lozenge, files, tmp_path):
    for stray, words in [
        (entry(f"{TOP}/../../stray"), "outside"),
        (entry(str(tmp_path / "stray")), "outside"),
        (entry("second-folder/stray"), "outside"),
        (entry(f"{TOP}/link", type=tarfile.SYMTYPE, linkname=str(tmp_path)), "a link or a device"),
        (entry(f"{TOP}/link", type=tarfile.LNKTYPE, linkname=f"{TOP}/plain-c.so"), "a link or a device"),
        (entry(f"{TOP}/pipe", type=tarfile.FIFOTYPE), "a link or a device"),
        (entry(f"{TOP}/./plain-c.so"), "twice"),
    ]:
        assert words in refusal(lozenge, "install", repack(files, stray))


def test_oversized_archives_are_refused(lozenge, files):
    assert "too large" in refusal(lozenge, "install", repack(files, *(entry(f"{TOP}/{k}") for k in range(5000))))
    Path("huge.tar.gz").write_bytes(gzip.compress(entry(f"{TOP}/huge", size=2**40).tobuf(tarfile.GNU_FORMAT)))
    assert "too large" in refusal(lozenge, "install", "huge.tar.gz")
    Path("huge.tar.gz").write_bytes(gzip.compress(bytes(2**20)) * 200)
    assert "too large" in refusal(lozenge, "install", "huge.tar.gz")


def test_a_faulty_plugin_is_neither_packed_nor_installed(lozenge, files):
    source = make_c_project(Path("project")) / "plain-c.c"
    source.write_text(source.read_text().replace("* sin(batch", "* sinh(batch"))
    assert "dS/du is" in refusal(lozenge, "pack", "project")
    assert "dS/du is" in refusal(
        lozenge, "install", repack(signed(files | {"source/plain-c.c": source.read_bytes()})), "--rebuild"
    )


def test_a_project_is_built_after_it_moves_and_a_compiler_error_is_shown(lozenge, breather):
    lozenge("plugin", "build", make_c_project(Path("first")))
    Path("first").rename("second")
    assert lozenge.json("plugin", "verify", "second")["passed"]
    job = lozenge.write(breather | {"model": {"plugin": "plain-c"}}, "second/job.json")
    assert "--plugin-path second/build" in lozenge.refusal(job)
    assert lozenge.solve(job, "--plugin-path", "second").error_u.max() < 1e-4
    Path("with:colon").symlink_to("second")
    assert lozenge.solve(job, "--plugin-path", "with:colon").error_u.max() < 1e-4

    Path("second/plain-c.c").write_text("no C at all")
    assert "plain-c.c:1" in lozenge("plugin", "build", "second", status=2).stderr
    assert "cmake is not installed" in lozenge("plugin", "build", "second", status=2, env={"PATH": "."}).stderr


@pytest.mark.parametrize("character", [":", ";", '"', "\\", "|"])
def test_a_path_that_the_build_tools_cannot_take_is_named(lozenge, monkeypatch, character):
    monkeypatch.setenv("CMAKE_GENERATOR", "Unix Makefiles")
    project = make_c_project(Path(f"a{character}b"))
    message = lozenge.json("plugin", "build", project, status=2)["error"]
    assert message.endswith(f"the path has '{character}' in it. Move or rename the folder.")
    lozenge("plugin", "build", project.rename("plain"))


def test_pack_does_not_vouch_for_example_jobs_that_cannot_run(lozenge, breather):
    project = make_c_project(Path("project"))
    job = breather | {"model": {"plugin": "plain-c"}}
    lozenge.write(job, "project/example.json")
    done = lozenge("plugin", "pack", project)
    assert "verified" in done.stdout
    assert "warning" not in done.stderr

    # The first of these runs in the project, but a package leaves its data behind.
    lozenge.run(breather, "-o", "project/start.nc")
    lozenge.write(job | {"initial": {"u": {"file": "start.nc"}, "v": 0}}, "project/from-data.json")
    (project / "examples").mkdir()
    lozenge.write(job | {"model": {"plugin": "plain-c", "parameters": {"mas": 2}}}, "project/examples/misspelt.json")
    lozenge.write(job | {"time": {"end": 30, "courant": 3}}, "project/examples/unstable.json")
    done = lozenge("plugin", "pack", project)
    assert "verified" not in done.stdout
    assert "with 3 example jobs that cannot run" in done.stdout
    data, misspelt, unstable = lozenge.json("plugin", "pack", project)["warnings"]
    assert all(words in data for words in ("from-data.json", "start.nc", "no files that end in .nc"))
    assert all(words in misspelt for words in ("examples/misspelt.json", 'Did you mean "mass"'))
    assert all(words in unstable for words in ("examples/unstable.json", "stable limit"))


def test_a_project_that_is_too_large_is_told_what_takes_the_room(lozenge):
    project = make_c_project(Path("project"))
    # Whatever the order of reading, the limit is almost surely passed at one of the small files.
    sizes = {"movie.mp4": 30 << 20} | {f"frame{k}.png": 1 << 20 for k in range(35)}
    for name, size in sizes.items():
        with open(project / name, "wb") as file:
            file.truncate(size)
    message = lozenge.json("plugin", "pack", project, status=2)["error"]
    assert "has 65.0 MiB, and a package takes at most 64. Its largest file is movie.mp4, with 30.0 MiB" in message

    (project / "movie.mp4").unlink()
    (project / "runs").mkdir()
    for k in range(2048):
        (project / "runs" / f"{k}.txt").touch()
    assert "2048 of them are in project/runs" in lozenge.json("plugin", "pack", project, status=2)["error"]


@pytest.mark.parametrize("folder", ["mine", "new/nested", "empty"])
def test_new_leaves_nothing_under_a_limit_on_file_size(lozenge, folder):
    Path("empty").mkdir()
    assert "File too large" in refusal(lozenge, "new", "mine", "-o", folder, preexec_fn=limit_file_size(300))
    made = lozenge.json("plugin", "new", "mine", "-o", folder)["files"]
    assert sorted(path.name for path in Path(folder).iterdir()) == sorted(made)
    assert "mine.cpp" in made


def test_install_and_pack_leave_nothing_under_a_limit_on_file_size(lozenge, package, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(Path.cwd()))
    assert "File too large" in refusal(lozenge, "install", package, preexec_fn=limit_file_size(3000))
    lozenge("plugin", "install", package)
    assert "File too large" in refusal(lozenge, "install", package, "--force", preexec_fn=limit_file_size(3000))
    assert "File too large" in refusal(lozenge, "pack", make_c_project(Path("c")), preexec_fn=limit_file_size(3000))


@pytest.mark.parametrize("size", [1000, 13_000])
def test_a_build_that_met_a_limit_on_file_size_can_be_tried_again(lozenge, size):
    project = make_c_project(Path("project"))
    assert "ulimit -f" in lozenge("plugin", "build", project, status=2, preexec_fn=limit_file_size(size)).stderr
    lozenge("plugin", "build", project)
    assert lozenge.json("plugin", "verify", project)["passed"]


def test_new_refuses_bad_names_and_potentials_and_overwrites_nothing(lozenge):
    lozenge("plugin", "new", "mine")
    assert "exists already" in refusal(lozenge, "new", "mine")
    for name in ("../up", "two words", "9lives", "all", "a" * 65):
        assert "cannot be called" in refusal(lozenge, "new", name)
    for potential, words in [
        ("1 - cos(u", "never closed"),
        ('u"); int x = ("', "--potential"),
        ("e^u", "exp(a)"),
        ("u*v", "v is a field"),
        ("1 - cos(phi)", "does not depend on u"),
        ("u + 1/0", "division by zero"),
    ]:
        assert words in refusal(lozenge, "new", "other", "--potential", potential)


@pytest.mark.long
def test_a_potential_means_in_generated_source_what_it_means_in_a_job(lozenge, breather):
    potential = (
        "-2^2*-u^2/8 + 1/2*double*u**4/(3 - 1/(2 + u^2))/2 - (u - (1 - u))*0.01*sin(t)*sech(x)\n"
        "+ if(-1 < u <= 5, λ*max(u, 0)^4, 0)/50 + 2^-u/9 + (u != 7)*arctan(u)/7 - abs(u + 9)"
    )
    assert lozenge.json("plugin", "new", "odd", "--potential", potential)["parameters"] == ["double", "λ"]
    lozenge("plugin", "build", "odd")
    values = {"double": 0.5, "λ": 2}
    job = breather | {"constants": breather["constants"] | values}
    compiled = lozenge.solve(job | {"model": {"plugin": "odd/build/odd.so", "parameters": values}})
    typed = lozenge.solve(job | {"model": {"plugin": "formula", "parameters": {"potential": potential}}})
    assert abs(compiled.u - typed.u).max() < 1e-11
    lozenge("run", "odd/example.json", "--plugin-path", "odd/build")

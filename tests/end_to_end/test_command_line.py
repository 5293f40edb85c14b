"""What every command shares: help, usage errors and the log."""

import json
import os
import re
from pathlib import Path

import pytest
from conftest import limit_file_size, same_bytes


def test_version_and_help(lozenge):
    assert re.fullmatch(r"lozenge \d+\.\d+\.\d+\n", lozenge("--version").stdout)
    assert "run" in lozenge("--help").stdout
    assert "--force" in lozenge("run", "--help").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "needs a command"),
        (["rnu", "job.json"], 'Did you mean "run"?'),
        (["run"], "JOB is required"),
        (["run", "job.json", "--thread", "2"], 'Did you mean "--threads"?'),
        (["run", "job.json", "--threads", "0"], "from 1 to"),
        (["run", "job.json", "other.json"], "one argument too many"),
        (["run", "absent.json"], "absent.json"),
    ],
)
def test_usage_errors(lozenge, arguments, words):
    done = lozenge(*arguments, "--json", status=2)
    assert words in done.stderr
    answer = json.loads(done.stdout)
    assert answer["status"] == "refused"
    assert words in answer["error"]


@pytest.mark.parametrize("command", ["check", "converge", "dispersion"])
def test_a_figure_that_cannot_be_written_leaves_one_json_object(lozenge, breather, command):
    full_disk = limit_file_size(100)
    answer = lozenge.json(command, lozenge.write(breather), "--plot", "a.svg", status=3, preexec_fn=full_disk)
    assert "a.svg: cannot be written" in answer["error"]
    assert os.listdir() == ["job.json"]


@pytest.mark.parametrize("closed", [(1, 2), (0, 1, 2), (2,), (1,)], ids=str)
@pytest.mark.parametrize("command", ["run", "scan"])
def test_closed_streams_keep_the_log_out_of_the_results(lozenge, breather, command, closed):
    def close_streams():
        for stream in closed:
            os.close(stream)

    # These data are not periodic, and a scan logs that warning for each point while its result is open.
    job = breather | {"initial": {"u": "x/30", "v": "s"}, "scan": {"constants.s": [0.5, 0.6]}}
    assert "warning" in lozenge(command, lozenge.write(job)).stderr
    Path("normal").mkdir()
    results = [path.rename("normal" / path) for path in sorted(Path().glob("*.nc*"))]
    assert len(results) == (2 if command == "run" else 1)
    lozenge(command, "job.json", preexec_fn=close_streams)
    assert all(same_bytes(path, path.name) for path in results)


def test_a_closed_stream_is_never_taken_by_a_file(lozenge, breather):
    job = lozenge.write(breather | {"time": {"end": 1e7}})
    with lozenge.started("run", job, until=Path("job.nc").exists, preexec_fn=lambda: os.closerange(0, 3)) as process:
        assert [os.readlink(f"/proc/{process.pid}/fd/{stream}") for stream in range(3)] == ["/dev/null"] * 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "--threads=", "job.json"], '--threads: "" cannot be used'),
        (["run", "--output=", "job.json"], "--output: its value is empty"),
        (["run", "job.json", "--output=", "--force"], "--output: its value is empty"),
        (["run", "job.json", "--title="], '"--title" is not an option'),
        (["run", "--", "--output="], "--output=: cannot be read"),
        (["run", "job.json", "--threads", "--output="], '--threads: "--output=" cannot be used'),
        (["plugin", "new", "--output=", "mine"], "--output: its value is empty"),
        (["plugin", "remove", "--version=", "mine"], "--version: its value is empty"),
    ],
)
def test_an_option_with_an_empty_value_does_not_take_the_next_word(lozenge, breather, arguments, words):
    lozenge.write(breather)
    assert words in lozenge(*arguments, status=2).stderr
    assert os.listdir() == ["job.json"]


def test_text_from_users_cannot_drive_the_terminal(lozenge, breather):
    done = lozenge("run", lozenge.write(breather), "-o", "\x1b[2J{}%s é.nc")
    assert "\\x1b[2J{}%s é.nc" in done.stdout
    assert "\x1b" not in lozenge("\x1b[2J", status=2).stderr


def test_quiet_leaves_only_warnings(lozenge, breather):
    job = lozenge.write(breather)
    assert lozenge("run", job, "--quiet").stderr == ""
    assert "warning" in lozenge("run", job, "--quiet", "--force", "--set", "initial.u=x").stderr

"""What every command shares: help, usage errors and the log."""

import json
import re
import signal

import pytest
from conftest import limit_file_size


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
    def full_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        limit_file_size(100)()

    answer = lozenge.json(command, lozenge.write(breather), "--plot", "a.svg", status=3, preexec_fn=full_disk)
    assert "a.svg: cannot be written" in answer["error"]


def test_text_from_users_cannot_drive_the_terminal(lozenge, breather):
    done = lozenge("run", lozenge.write(breather), "-o", "\x1b[2J{}%s é.nc")
    assert "\\x1b[2J{}%s é.nc" in done.stdout
    assert "\x1b" not in lozenge("\x1b[2J", status=2).stderr


def test_quiet_leaves_only_warnings(lozenge, breather):
    job = lozenge.write(breather)
    assert lozenge("run", job, "--quiet").stderr == ""
    assert "warning" in lozenge("run", job, "--quiet", "--force", "--set", "initial.u=x").stderr

"""The man page and the shells' completions agree with `--help`."""

import re
import subprocess
from pathlib import Path

import pytest


def shell(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def help_of(lozenge, *words):
    """The options and the commands that `--help` lists after these words."""
    options, _, commands = lozenge(*words, "--help").stdout.partition("Subcommands:")
    return set(re.findall(r"(?m)^ +(?:-\w, ?)?(--[a-z-]+)", options)), set(re.findall(r"(?m)^  ([a-z]+)\b", commands))


def every_command(lozenge, *words):
    yield words
    for command in sorted(help_of(lozenge, *words)[1]):
        yield from every_command(lozenge, *words, command)


def offered_by_bash(words):
    script = 'source ./script; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _lozenge; echo "${COMPREPLY[@]}"'
    return set(shell("bash", "-c", script, "bash", "lozenge", *words).split())


def offered_by_zsh(words):
    """Outside its line editor zsh completes nothing, so the functions that would show the choices print them."""
    script = """compdef() { :; }; _files() { :; }; _describe() { print -l -- ${${(P)4}%%:*}; }
        source ./script; words=("$@"); CURRENT=$#; PREFIX=$words[-1]; _lozenge"""
    return set(shell("zsh", "-fc", script, "zsh", "lozenge", *words).split())


def offered_by_fish(words):
    lines = shell("fish", "--no-config", "-c", "source script; complete -C $argv[1]", " ".join(["lozenge", *words]))
    return {line.split("\t")[0] for line in lines.splitlines() if "\t" in line}


@pytest.mark.parametrize(
    ("name", "offered"), [("bash", offered_by_bash), ("zsh", offered_by_zsh), ("fish", offered_by_fish)]
)
def test_a_shell_offers_what_the_help_lists(lozenge, name, offered):
    Path("script").write_text(lozenge("completion", name).stdout)
    commands = list(every_command(lozenge))
    assert ("plugin", "verify") in commands
    for words in commands:
        options, below = help_of(lozenge, *words)
        assert offered([*words, "--"]) == options
        assert offered([*words, ""]) == below
    assert "--force" in offered(["--json", "run", "job.json", "--"])


def test_an_unknown_shell_is_refused(lozenge):
    assert 'Did you mean "bash"?' in lozenge("completion", "bsh", status=2).stderr


def test_the_man_page_is_sound_and_has_every_option(lozenge):
    page = shell("groff", "-man", "-ww", "-k", "-Tutf8", "-P-cbou", "-rLL=300n", input=lozenge("manual").stdout)
    for words in every_command(lozenge):
        options, below = help_of(lozenge, *words)
        assert below or f"lozenge {' '.join(words)}" in page
        assert not [option for option in options if option not in page]
    assert "-V'(u)" in page

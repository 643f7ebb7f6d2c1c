"""Check that the last commit installs and works as the README and the manual say. Linux only.

python3 packaging/check_install.py
    Installs with pip, from a folder of wheels with no index and then from a git URL. Each must
    run the Toronto search, in the terminal and in the window.

python3 packaging/check_install.py clone [--python PROGRAM] [--keep] [WORDS FOR PYTEST]
    Runs the README's two commands in a fresh clone whose path has a space and non-ASCII letters.
    PROGRAM may be a script that starts a Windows Python under Wine.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from environments import ROOT, SetupError, run_script, say
from system_packages import provide
from trial import CheckoutTrial, Trial, check, conclude

# Western Europe's Windows code page has “é” but lacks “Ł”.
_AWKWARD_FOLDER = "José Łódź"


def main(words: list[str]) -> int:
    if words[:1] not in ([], ["clone"]) or sys.platform != "linux":
        say(__doc__)
        return 2
    if not provide("xvfb-run", "xdotool", "git"):
        raise SetupError("the check cannot run without them.")
    return _check_clone(words[1:]) if words else _check_pip()


def _check_clone(words: list[str]) -> int:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--keep", action="store_true", help="keep the clone even if all passes")
    options, for_pytest = parser.parse_known_args(words)
    python = Path(shutil.which(options.python) or options.python).absolute()
    scratch = Path(tempfile.mkdtemp(prefix="pvdesigner-"))
    clone = scratch / _AWKWARD_FOLDER
    say(f"Cloning into {clone}, which stays there if a check fails.")
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    trial = CheckoutTrial(python, clone, scratch / "home")
    outcomes = [
        check("start.py: installs, and the window runs a search", trial.use_window),
        check("run_tests.py", partial(trial.run_tests, *for_pytest)),
    ]
    if all(outcomes) and not options.keep:
        shutil.rmtree(scratch)
    return conclude(outcomes)


def _check_pip() -> int:
    with tempfile.TemporaryDirectory(prefix="pvdesigner-") as name:
        scratch = Path(name)
        scripts, wheels = scratch / "environment" / "bin", scratch / "wheels"

        def pip(*words: str | Path, **variables: str) -> None:
            command = [scripts / "python", "-m", "pip", "-qq", *words]
            subprocess.run(command, cwd=scratch, env=os.environ | variables, check=True)

        def use(source: str) -> list[bool]:
            trial = Trial(scripts / "pvdesigner", scratch / f"home-{source}")
            return [
                check(f"from {source}: optimize toronto", partial(trial.optimize, "toronto")),
                check(f"from {source}: the window", trial.use_window),
            ]

        say("Gathering a folder of wheels and installing from it.")
        subprocess.run([sys.executable, "-m", "venv", scripts.parent], check=True)
        pip("wheel", "--wheel-dir", wheels, "-c", ROOT / "packaging" / "constraints.txt", ROOT)
        # Without pip's settings, the folder is the only source.
        offline = ["--isolated", "install", "--no-index", "--no-compile", "--find-links", wheels]
        pip(*offline, "pvdesigner", PIP_CONFIG_FILE=os.devnull)
        outcomes = use("wheels")

        say("Replacing the program with one from a git URL.")
        pip("uninstall", "--yes", "pvdesigner")
        pip("install", f"git+{ROOT.as_uri()}")
        return conclude(outcomes + use("git"))


if __name__ == "__main__":
    run_script(main)

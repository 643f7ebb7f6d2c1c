"""Check style, types and layering. Every linter runs, whatever the others find.

python3 packaging/run_linters.py
"""

import subprocess

from environments import ROOT, Environment, requirements, run_script

_LINTERS = ("ruff check .", "ruff format --check .", "mypy", "lint-imports")


def main(_words: list[str]) -> int:
    environment = Environment("pvdesigner", requirements("test", "lint"))
    environment.install()
    failed = []
    for linter in _LINTERS:
        print(f"== {linter}", flush=True)
        program, *words = linter.split()
        if subprocess.call([environment.scripts / program, *words], cwd=ROOT) != 0:
            failed.append(linter)
    for linter in failed:
        print(f"Failed: {linter}")
    return 1 if failed else 0


if __name__ == "__main__":
    run_script(main)

"""Install pvdesigner beside this checkout if need be, and start it.

python3 packaging/start.py                     opens the window
python3 packaging/start.py optimize toronto    passes the words on to pvdesigner
"""

from concurrent.futures import ThreadPoolExecutor

from environments import Environment, requirements, run_script, say
from pythons import become
from system_packages import provide


def main(words: list[str]) -> int:
    environment = Environment("pvdesigner", requirements())
    if not environment.is_ready():
        with ThreadPoolExecutor() as pool:
            pool.submit(provide)
            environment.install()
        say("Compiling the numerical kernels. This is done once, and takes about a minute.")
        environment.prepare()
    elif words[:1] in ([], ["gui"], ["report"]):
        provide()
    # -P keeps files in the working folder from being imported in place of libraries.
    return become([str(environment.python), "-P", "-m", "pvdesigner", *words])


if __name__ == "__main__":
    run_script(main)

"""Start the course. Needs only Python 3.11 or newer.

    python course.py                 install what is needed into .venv, then open lesson 00
    python course.py --slides        the same, with the lessons as slides
    python course.py doctor          find out why something does not work
    python course.py test            run the tests (further arguments go to pytest)
    python course.py test --quick    the same, without the browser or the slowest
    python course.py --help          anything else goes to the `lessons` command

The syntax here is old-fashioned so that even Python 2 gets far enough to say that it is too old.
"""

import hashlib
import io
import os
import signal
import subprocess
import sys
import time

OLDEST_PYTHON = (3, 11)
HERE = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(HERE, ".venv")
PYTHON = os.path.join(VENV, *(["Scripts", "python.exe"] if os.name == "nt" else ["bin", "python"]))
# Says what was installed, or that an install began and may have been cut short.
STAMP = os.path.join(VENV, "course-stamp.txt")
UNFINISHED = "unfinished"
# pyproject.toml allows Colab's ipywidgets 7, which JupyterLab's widget extension cannot show.
WIDGETS = "ipywidgets>=8.1.2"


def main(arguments):
    # type: (list[str]) -> int
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            "This course needs Python %d.%d or newer, but this is Python %d.%d.\n"
            "Install a newer one from https://www.python.org/downloads/, or try "
            "`python3 course.py` (on Windows, `py course.py`)."
            % (OLDEST_PYTHON + sys.version_info[:2])
        )
    if arguments[:1] == ["doctor"]:
        return doctor(arguments)
    try:
        with install_lock():
            install(extra_for(arguments))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command again to finish setting up.")
    except OSError as error:
        sys.exit("Could not set up %s: %s" % (VENV, error))
    if arguments[:1] == ["test"]:
        os.chdir(HERE)
        options = ["-mnot slow" if each == "--quick" else each for each in arguments[1:]]
        return hand_over(["-m", "pytest", "-n", "auto", "--maxprocesses", "4"] + options)
    if not arguments or (
        arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")
    ):
        arguments = ["start"] + arguments
    return hand_over(["-m", "lessons_lib.cli"] + arguments)


def doctor(arguments):
    # type: (list[str]) -> int
    """Examine .venv as it is. Installing first could fail, or hide the fault."""
    if not os.path.isdir(VENV) or read_stamp() == UNFINISHED:
        sys.exit("The course is not set up in %s.\nFix: run `python course.py`." % VENV)
    if not succeeds([PYTHON, "-I", "-m", "lessons_lib.cli", "--version"], quietly=True):
        sys.exit(
            "The Python in %s cannot load the course. It may be damaged, or have been moved.\n"
            "Fix: delete that folder, and run `python course.py`. Your work is not in it." % VENV
        )
    return hand_over(["-P", "-m", "lessons_lib.cli"] + arguments)


def extra_for(arguments):
    # type: (list[str]) -> str
    """The optional part of pyproject.toml that a command needs, if any."""
    if arguments[:1] in (["test"], ["site"]):
        return arguments[0]
    return "slides" if "--slides" in arguments else ""


def install(extra):
    # type: (str) -> None
    """Bring .venv up to date, unless the stamp says that it already is."""
    before, current = read_stamp(), fingerprint()
    up_to_date = os.path.exists(PYTHON) and before.split()[:1] == [current]
    extras = before.split()[1:] if up_to_date else []
    if up_to_date and (not extra or extra in extras or "test" in extras):  # test has them all
        return
    # pip cannot mend a half-written package, and an environment cannot be moved. But a .venv
    # that has no stamp is somebody's own: it is added to, never cleared.
    ours = bool(before) or not (os.path.isdir(VENV) and os.listdir(VENV))
    usable = before != UNFINISHED and succeeds([PYTHON, "-m", "pip", "--version"], quietly=True)
    if not usable and not ours:
        sys.exit(
            "%s is not a working environment, and this script did not make it. "
            "Move it away and try again." % VENV
        )

    print("Setting up %s. This needs the internet and takes a few minutes, once." % VENV)
    sys.stdout.flush()
    if ours:
        write_stamp(UNFINISHED)
    if not usable:
        make_environment()
    target = ".[%s]" % extra if extra else "."
    if not succeeds(
        [
            PYTHON,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            WIDGETS,
            "--editable",
            target,
        ]
    ):
        if usable and ours:
            write_stamp(before)  # pip undoes a failed update, so what worked still does
        sys.exit(
            "The install failed; pip's reason is above. Check the connection, then run this again."
        )
    write_stamp(" ".join([current] + (extras if usable else []) + [extra]))


def make_environment():
    # type: () -> None
    import shutil

    # The stamp stays until the end, so that a second interruption is recognised too.
    for entry in os.scandir(VENV):
        if entry.is_dir(follow_symlinks=False):
            shutil.rmtree(entry.path)
        elif entry.path != STAMP:
            os.remove(entry.path)
    if not succeeds([sys.executable, "-m", "venv", VENV]):
        sys.exit("Could not create %s. On Debian or Ubuntu, install python3-venv first." % VENV)


def fingerprint():
    # type: () -> str
    """Changes when the requirements do, or when the folder is moved."""
    with open(os.path.join(HERE, "pyproject.toml"), "rb") as project:
        return hashlib.sha256(os.fsencode(os.path.realpath(HERE)) + project.read()).hexdigest()


def read_stamp():
    # type: () -> str
    if not os.path.exists(STAMP):
        return ""
    with open(STAMP) as stamp:
        return stamp.read().strip() or UNFINISHED


def write_stamp(text):
    # type: (str) -> None
    os.makedirs(VENV, exist_ok=True)
    with open(STAMP, "w") as stamp:
        stamp.write(text)


def install_lock():
    # type: () -> io.TextIOWrapper
    """Wait for any other copy of this script, whose install would look like an interrupted one."""
    lock = io.open(VENV + ".lock", "w")  # noqa: SIM115  (closing it is what unlocks it)
    announced = False
    while True:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return lock
        except (BlockingIOError, PermissionError):
            if not announced:
                print("Waiting for another `python course.py` to finish installing.")
            announced = True
            time.sleep(0.5)
        except OSError:
            return lock  # some network drives have no locks


def succeeds(command, quietly=False):
    # type: (list[str], bool) -> bool
    sink = subprocess.DEVNULL if quietly else None
    try:
        status = subprocess.call(command, cwd=HERE, stdout=sink, stderr=sink)
    except OSError:
        return False
    if status < 0:
        raise KeyboardInterrupt  # killed part-way, with no chance to undo anything
    return status == 0


def hand_over(arguments):
    # type: (list[str]) -> int
    command = [PYTHON] + arguments
    # As activating the environment would, so that `!pip` and `lessons` in Jupyter find this one.
    os.environ["PATH"] = os.path.dirname(PYTHON) + os.pathsep + os.environ.get("PATH", "")
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the child, which gets it too
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""A real JupyterHub on 127.0.0.1, and students who use it in a browser."""

import contextlib
import os
import re
import secrets
import shutil
import socket
import subprocess
import time
from pathlib import Path

import nbformat
import psutil
from browser import PATIENCE, menu
from playwright.sync_api import expect
from support import is_listening, still_running

# The one in front. A tab behind it counts as visible too, but what it holds does not.
NOTEBOOK = ".jp-NotebookPanel:has(> .jp-NotebookPanel-toolbar:visible)"
# This spawner gives each student a home but no account, so it suits nothing but a test.
SETTINGS = """
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.ConfigurableHTTPProxy.command = {proxy!r}
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = {password!r}
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r} + "/{{username}}"
c.Spawner.ip = "127.0.0.1"
c.Spawner.http_timeout = 120
c.Spawner.args = {arguments!r}
"""


def free_ports(count):
    with contextlib.ExitStack() as stack:
        probes = [stack.enter_context(socket.socket()) for _ in range(count)]
        for probe in probes:
            probe.bind(("127.0.0.1", 0))
        return [probe.getsockname()[1] for probe in probes]


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE / 1000
    while not condition():
        assert time.monotonic() < deadline, f"Gave up waiting until {what}."
        time.sleep(0.2)


class Hub:
    """It runs inside `with`, and keeps all that it writes in `folder`."""

    def __init__(self, folder, environment, proxy, settings=""):
        self.folder, self.homes, self.environment = folder, folder / "homes", environment
        self.ports, self.password = free_ports(3), secrets.token_hex(16)
        self.host = f"127.0.0.1:{self.ports[0]}"
        self.homes.mkdir(parents=True)
        ours = SETTINGS.format(
            ports=self.ports,
            proxy=[shutil.which("node"), str(proxy)],
            password=self.password,
            homes=str(self.homes),
            arguments=["--allow-root"] if os.geteuid() == 0 else [],
        )
        (folder / "jupyterhub_config.py").write_text(ours + settings, encoding="utf-8")
        self._started = set()

    def __enter__(self):
        log = self.folder / "hub.log"
        programs = [self.environment / "bin", Path(shutil.which("git")).parent, os.defpath]
        path = os.pathsep.join(map(str, programs))
        with log.open("wb") as sink:
            self._process = subprocess.Popen(
                [self.environment / "bin" / "jupyterhub"],
                cwd=self.folder,
                env={"PATH": path, "HOME": str(self.folder), "LANG": "C.UTF-8"},
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=sink,
            )
        self._started.add(psutil.Process(self._process.pid))

        def ready():
            self.processes()
            assert self._process.poll() is None, log.read_text()
            return "JupyterHub is now running" in log.read_text() and is_listening(self.ports[0])

        try:
            wait_until(ready, f"the hub starts; see {log}")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        family = self.processes()
        for process in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.wait()
        assert still_running([process.pid for process in family]) == []

    def processes(self):
        """They are remembered, since the proxy and the servers would outlive a hub that died."""
        for process in list(self._started):
            with contextlib.suppress(psutil.NoSuchProcess):
                self._started.update(process.children(recursive=True))
        self._started = {process for process in self._started if process.is_running()}
        return list(self._started)

    def running(self, program, within):
        found = []
        for process in self.processes():
            with contextlib.suppress(psutil.NoSuchProcess):
                named = program in " ".join(process.cmdline())
                if named and Path(process.cwd()).is_relative_to(within):
                    found.append(process)
        return found


class Student:
    """One person, with cookies of their own."""

    def __init__(self, name, hub, browser):
        self.name, self.hub, self.home = name, hub, hub.homes / name
        self.address = f"http://{hub.host}/user/{name}"
        self.page = browser.new_context(viewport={"width": 1400, "height": 1000}).new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.add_locator_handler(
            self.page.locator(".jp-Dialog", has_text="Save your work"),
            lambda dialog: dialog.get_by_role("button", name="Discard").click(),
        )
        self.notebook = None  # the file of the tab in front

    def click(self, link):
        self.page.goto(link)
        if "/hub/login" in self.page.url:
            self.page.get_by_label("Username").fill(self.name)
            self.page.get_by_label("Password").fill(self.hub.password)
            self.page.get_by_role("button", name="Sign in").click(no_wait_after=True)
            wait_until(self.servers, f"{self.name} has a server")

    def wait_for(self, path):
        self.notebook = self.home / path
        tab = self.page.locator(".lm-DockPanel-tabBar .lm-mod-current")
        expect(tab).to_contain_text(Path(path).name)
        expect(self.page.locator(f"{NOTEBOOK} .jp-Cell").first).to_be_visible()
        expect(self.page.locator("#jp-main-statusbar").get_by_text("| Idle")).to_be_visible()

    def open(self, path):
        """Open it from its file, with no other tabs."""
        menu(self.page, "File", "Close All Tabs")
        expect(self.page.locator(".jp-NotebookPanel")).to_have_count(0)
        menu(self.page, "File", "Open from Path…")
        self.page.locator(".jp-Dialog input").fill(path)
        self.page.locator(".jp-Dialog .jp-mod-accept").click()
        self.wait_for(path)

    def type_over(self, old, new):
        """Replace the code of the first cell that holds `old`."""
        editor = self.page.locator(f"{NOTEBOOK} .jp-CodeCell .cm-content", has_text=old).first
        editor.click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(new)

    def run_all(self):
        """Run and save. Stored outputs are cleared first, or they would pass for new ones."""
        prompts = self.page.locator(f"{NOTEBOOK} .jp-CodeCell .jp-InputPrompt")
        menu(self.page, "Edit", "Clear Outputs of All Cells")
        expect(prompts.first).to_have_text("[ ]:")
        menu(self.page, "Run", "Run All Cells")
        expect(prompts.first).to_have_text(re.compile(r"\d"))

        def finished():
            expect(prompts.filter(has_text="*")).to_have_count(0, timeout=3 * PATIENCE)
            self.save()  # the page draws cells as it finds time, but the file has them all
            cells = [cell for cell in nbformat.read(self.notebook, 4).cells if "outputs" in cell]
            errors = [output for cell in cells for output in cell.outputs if "ename" in output]
            assert not errors, errors
            return all(cell.execution_count for cell in cells if cell.source.strip())

        wait_until(finished, f"every cell of {self.notebook} has run")

    def run(self, code):
        """Run it in a new cell under the first, and return what it shows."""
        cells = self.page.locator(f"{NOTEBOOK} .jp-Cell")
        cells.first.locator(".jp-InputPrompt").click()
        menu(self.page, "Run", "Run Selected Cell and Insert Below")
        cell = cells.nth(1)
        expect(cell.locator(".cm-content")).to_have_text("")
        cell.locator(".cm-content").click()
        self.page.keyboard.insert_text(code)
        self.page.keyboard.press("ControlOrMeta+Enter")
        prompt = cell.locator(".jp-InputPrompt")
        expect(prompt).to_have_text(re.compile(r"\d"), timeout=3 * PATIENCE)
        return "".join(cell.locator(".jp-OutputArea-output").all_text_contents())

    def save(self):
        with self.page.expect_response(
            lambda reply: reply.request.method == "PUT" and "/api/contents" in reply.url
        ):
            menu(self.page, "File", "Save Notebook")

    def shut_down_kernels(self):
        menu(self.page, "Kernel", "Shut Down All Kernels…")
        self.page.locator(".jp-Dialog .jp-mod-accept").click()
        wait_until(lambda: not self.kernels(), "the kernels have ended")

    def servers(self):
        return self.hub.running("jupyterhub-singleuser", self.home)

    def kernels(self):
        return self.hub.running("ipykernel_launcher", self.home)


def megabytes(processes):
    """Their RSS, the part of it that no other process can share, and the sum of their peaks."""
    reports = [Path(f"/proc/{process.pid}/status").read_text() for process in processes]
    return [
        round(sum(int(re.search(rf"{field}:\s*(\d+)", each)[1]) for each in reports) * 1024 / 1e6)
        for field in ("VmRSS", "RssAnon", "VmHWM")
    ]

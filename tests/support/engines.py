"""WebKit (Safari's engine) and Firefox, as Debian builds them, behind one small interface."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import psutil
from marionette_driver.marionette import Marionette
from selenium import webdriver
from selenium.webdriver.webkitgtk.options import Options

from tests.support.availability import unavailable
from tests.support.browser import LAN_HOST
from tests.support.server import free_port, listens, wait_for

WEBKIT_ENVIRONMENT = {
    "LIBGL_ALWAYS_SOFTWARE": "1",
    "NO_AT_BRIDGE": "1",
    "GTK_A11Y": "none",
    # Pages are laid out and painted as ever, but pass through no imitated GPU.
    "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
    "WEBKIT_DISABLE_DMABUF_RENDERER": "1",
}
FIREFOX_PREFERENCES = {
    "network.dns.localDomains": f'"{LAN_HOST}"',
    # Every other name leads nowhere, so Firefox's own services are never reached.
    "network.dns.forceResolve": '"127.0.0.1"',
    "network.proxy.type": "0",
    "network.trr.mode": "5",
    "network.captive-portal-service.enabled": "false",
    "network.connectivity-service.enabled": "false",
    "app.update.enabled": "false",
    "datareporting.policy.dataSubmissionEnabled": "false",
    "toolkit.telemetry.enabled": "false",
    "dom.security.https_first": "false",
}
FIND = """return document.readyState === "complete" &&
    [...document.querySelectorAll(arguments[0])].find((one) =>
    one.getClientRects().length && !one.disabled && one.innerText.includes(arguments[1]))"""


class Engine:
    """Selenium's driver and Marionette name these few calls alike."""

    def __init__(self, driver, goto):
        self.driver, self._navigate = driver, goto

    def goto(self, url):
        """WebKit's driver at times returns before the page has loaded, so wait for it here."""
        self.run("window.left = true")
        self._navigate(url)
        wait_for(lambda: self.run("return !window.left && document.readyState === 'complete'"))

    def run(self, script, *arguments):
        if isinstance(self.driver, Marionette):
            return self.driver.execute_script(script, arguments, sandbox=None)
        return self.driver.execute_script(script, *arguments)

    def find(self, selector, text=""):
        """Waits until such an element is on screen and enabled."""
        try:
            return wait_for(lambda: self.run(FIND, selector, text))
        except AssertionError:
            shown = self.run("return document.body.innerText")
            raise AssertionError(f"No {selector} says {text!r}. The page says:\n{shown}") from None

    def sign_in(self, origin, session):
        self.goto(f"{origin}/sign-in")
        self.driver.add_cookie({"name": "snapread_session", "value": session, "path": "/"})

    def reload(self):
        """As the button does. Marionette's own refresh goes round the service worker."""
        if isinstance(self.driver, Marionette):
            self.goto(self.driver.get_url())
        else:
            self.driver.refresh()

    def resize(self, width, height):
        self.driver.set_window_rect(width=width, height=height)


def _require(program, package):
    return shutil.which(program) or unavailable(f"{program} is missing; Debian has it in {package}")


@contextmanager
def _running(command, folder, environment, **options):
    """With a home of its own. Whatever it started ends with it."""
    own = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
    own |= {"HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)} | environment
    with (folder / "programs.log").open("ab") as log:
        process = psutil.Popen(command, env=own, **{"stdout": log, "stderr": log} | options)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for child in process.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            process.terminate()
        process.communicate()


@contextmanager
def _loudspeaker(folder):
    """With nothing to play on, audio never starts. Yields the environment that leads to it."""
    socket = folder / "sound"
    command = [
        _require("pulseaudio", "pulseaudio"),
        *("-n", "--exit-idle-time=-1", "--use-pid-file=no", "--load=module-null-sink"),
        f"--load=module-native-protocol-unix socket={socket}",
    ]
    with _running(command, folder, {}):
        wait_for(socket.exists)
        yield {"PULSE_SERVER": f"unix:{socket}"}


@contextmanager
def webkit(folder):
    program, port = _require("WebKitWebDriver", "webkit2gtk-driver"), free_port()
    screen = [_require("Xvfb", "xvfb"), "-displayfd", "1", "-screen", "0", "1400x1100x24"]
    with ExitStack() as stack:
        display = stack.enter_context(_running(screen, folder, {}, stdout=subprocess.PIPE))
        environment = WEBKIT_ENVIRONMENT | stack.enter_context(_loudspeaker(folder))
        environment["DISPLAY"] = f":{int(display.stdout.readline())}"
        stack.enter_context(_running([program, f"--port={port}"], folder, environment))
        wait_for(lambda: listens(port))
        driver = webdriver.Remote(f"http://127.0.0.1:{port}", options=Options())
        yield Engine(driver, driver.get)


@contextmanager
def firefox(folder):
    program, port = _require("firefox-esr", "firefox-esr"), free_port()
    preferences = FIREFOX_PREFERENCES | {"marionette.port": port}
    (profile := folder / "profile").mkdir()
    lines = [f'user_pref("{name}", {value});' for name, value in preferences.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
    with _loudspeaker(folder) as environment, _running(command, folder, environment):
        wait_for(lambda: listens(port))
        driver = Marionette("127.0.0.1", port=port)
        driver.start_session()
        try:
            yield Engine(driver, driver.navigate)
        finally:
            driver.delete_session()

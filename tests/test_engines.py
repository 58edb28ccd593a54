"""Drawing in Firefox and WebKit, each driven by its own form of WebDriver."""

import contextlib
import http.client
import json
import os
import shutil
import socket
import subprocess
import time

import numpy as np
import pytest

from blx._publishing import slides

from .test_sketch import LIMITS, POINTS, START, markup, write_page
from .test_slides import write_site

pytestmark = pytest.mark.slow

QUIET_FIREFOX = {
    "marionette.port": 0,
    "network.dns.disabled": True,  # for whatever the rest leave on
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.trr.mode": 5,
    "toolkit.telemetry.enabled": False,
}
MARIONETTE = {
    "url": "Navigate",
    "execute/sync": "ExecuteScript",
    "actions": "PerformActions",
}
ARROW_UP = "\ue013"


def until(attempt):
    """The first result of ``attempt`` that is true."""
    for _ in range(1200):
        with contextlib.suppress(OSError):
            if result := attempt():
                return result
        time.sleep(0.05)
    raise TimeoutError


def need(program, package):
    return shutil.which(program) or pytest.skip(f"needs {program}, from {package}")


def start(stack, home, *command, stdout=None, **variables):
    homes = ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")
    env = os.environ | dict.fromkeys(homes, str(home)) | variables
    process = stack.enter_context(subprocess.Popen(command, env=env, stdout=stdout))
    stack.callback(process.terminate)
    return process


def firefox(stack, home):
    program = need("firefox-esr", "Debian's firefox-esr")
    settings = (f"user_pref({json.dumps(p)[1:-1]});\n" for p in QUIET_FIREFOX.items())
    (home / "user.js").write_text("".join(settings))
    options = "--headless", "--marionette", "--profile", home
    start(stack, home, program, *options, MOZ_HEADLESS_WIDTH="900")
    port = int(until((home / "MarionetteActivePort").read_text))
    line = stack.enter_context(socket.create_connection(("127.0.0.1", port), 60))
    replies = stack.enter_context(line.makefile("rb"))

    def receive():
        length = b"".join(iter(lambda: replies.read(1) or b":", b":"))
        return json.loads(replies.read(int(length)))

    def send(command, **values):
        name = f"WebDriver:{MARIONETTE.get(command, command)}"
        message = json.dumps([0, 1, name, values])
        line.sendall(f"{len(message)}:{message}".encode())
        *_, error, result = receive()
        assert not error, error
        return result.get("value")

    receive()  # its greeting
    send("NewSession")
    return send


def webkit(stack, home):
    program = need("WebKitWebDriver", "Debian's webkit2gtk-driver")
    xvfb = need("Xvfb", "Debian's xvfb"), "-displayfd", "1", "-nolisten", "tcp"
    screen = int(start(stack, home, *xvfb, stdout=subprocess.PIPE).stdout.readline())
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    start(stack, home, program, f"--port={port}", DISPLAY=f":{screen}")

    def call(method, path, **values):
        line = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        with contextlib.closing(line):
            line.request(method, path, json.dumps(values))
            reply = line.getresponse()
            value = json.load(reply)["value"]
        assert reply.status == 200, value
        return value

    until(lambda: call("GET", "/status"))
    session = f"/session/{call('POST', '/session', capabilities={})['sessionId']}"
    stack.callback(call, "DELETE", session)
    return lambda command, **values: call("POST", f"{session}/{command}", **values)


@pytest.fixture(scope="module", params=[firefox, webkit])
def send(request, tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield request.param(stack, tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="module")
def addresses(tmp_path_factory):
    folder = tmp_path_factory.mktemp("engines")
    (folder / "deck.md").write_text("## Draw\n\n{{ fig-pad }}\n")
    slides.write(write_site(folder / "html", markup()), folder, folder / "out")
    return {
        "page": write_page(folder / "page.html", markup()),
        "slide": (folder / "out/deck.html").as_uri(),
    }


@pytest.mark.parametrize("where", ["page", "slide"])
def test_a_stroke_lands_under_the_pointer_and_the_keys_go_on(send, addresses, where):
    def value(expression):
        return send("execute/sync", script=f"return {expression}", args=[])

    def act(kind, *actions):
        send("actions", actions=[{"type": kind, "id": kind, "actions": actions}])

    def heights():
        points = value(f"({POINTS})(document.querySelector('figure'))")
        return np.insert(LIMITS[0] + np.ptp(LIMITS) * np.array(points)[:, 1], 9, np.nan)

    send("url", url=addresses[where])
    if where == "slide":
        until(lambda: value("Reveal.isReady()"))
        assert abs(value("Reveal.getScale()") - 1) > 0.1
    box = value("document.querySelector('.blx-pad').getBoundingClientRect().toJSON()")

    def move(across, down):
        x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
        return {"type": "pointerMove", "x": round(x), "y": round(y)}

    press, lift = ({"type": f"pointer{way}", "button": 0} for way in ("Down", "Up"))
    act("pointer", move(15 / 29, 0.25), press, move(22 / 29, 0.25), lift)
    act("key", *({"type": f"key{way}", "value": ARROW_UP} for way in ("Down", "Up")))
    wanted = np.r_[START[:15], [2] * 7, 2.2, START[23:]]
    assert heights() == pytest.approx(wanted, abs=0.06, nan_ok=True)

"""A running `glwitness view`, and a headless Chromium to work its page as a user would."""
import base64
import http.client
import json
import os
import select
import shutil
import subprocess
import time
import urllib.parse
from pathlib import Path
from typing import Any, NamedTuple

PATIENCE = 120  # seconds


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


class Server:
    def __init__(self, glwitness: Path, *arguments: object, env: dict[str, str] | None = None):
        self.process = subprocess.Popen(
            [str(word) for word in (glwitness, "view", *arguments)], text=True,
            stdout=subprocess.PIPE, env={**os.environ, **(env or {})})
        assert self.process.stdout
        self.url = self.process.stdout.readline().strip()
        address = urllib.parse.urlsplit(self.url)
        self.port = address.port or 0
        self.token = address.query.removeprefix("token=")

    def request(self, target: str, method: str = "GET", host: str | None = None,
                timeout: float = PATIENCE) -> Reply:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=timeout)
        try:
            connection.request(method, target, headers={} if host is None else {"Host": host})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path: str, **parameters: object) -> Reply:
        return self.request(f"/{self.token}/{path}?{urllib.parse.urlencode(parameters)}")

    def json(self, path: str, **parameters: object) -> Any:
        reply = self.get(path, **parameters)
        assert reply.status == 200, reply.body
        return json.loads(reply.body)

    def picture(self, **parameters: object) -> tuple[Any, bytes]:
        """Its description, and its values."""
        reply = self.get("picture", **parameters)
        assert reply.status == 200, reply.body
        length = int.from_bytes(reply.body[-4:], "little")
        return json.loads(reply.body[-4 - length:-4]), reply.body[:-4 - length]

    def stop(self) -> int:
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE)
        return self.process.returncode


class Browser:
    """It speaks the DevTools protocol over a pair of pipes."""

    def __init__(self, profile: Path):
        theirs_in, self.commands = os.pipe()
        self.replies, theirs_out = os.pipe()
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                 "--remote-debugging-pipe", f"--user-data-dir={profile}",
                 *["--no-sandbox"] * (os.geteuid() == 0), "about:blank"]
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh",
             shutil.which("chromium") or "chromium", *flags],
            stdin=theirs_in, stdout=theirs_out, stderr=subprocess.DEVNULL)
        os.close(theirs_in)
        os.close(theirs_out)
        self.unread = b""
        self.sent = 0
        self.session: dict[str, str] = {}
        self.errors: list[str] = []  # exceptions, and what the security policy blocked
        target = self.command("Target.createTarget", url="about:blank")
        self.session = self.command("Target.attachToTarget", flatten=True, **target)
        self.command("Runtime.enable")
        self.command("Log.enable")

    def receive(self) -> Any:
        while b"\0" not in self.unread:
            assert select.select([self.replies], [], [], PATIENCE)[0], "Chromium does not answer"
            more = os.read(self.replies, 1 << 20)
            assert more, "Chromium has ended"
            self.unread += more
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        if message.get("method") == "Runtime.exceptionThrown" or \
                message.get("params", {}).get("entry", {}).get("source") == "security":
            self.errors.append(json.dumps(message["params"]))
        return message

    def command(self, method: str, **parameters: object) -> Any:
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": parameters, **self.session}
        os.write(self.commands, json.dumps(message).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.sent:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def value(self, expression: str) -> Any:
        result = self.command("Runtime.evaluate", expression=expression, returnByValue=True)
        return result["result"].get("value")

    def wait(self, expression: str) -> Any:
        """Returns its value once that is true."""
        deadline = time.monotonic() + PATIENCE
        while not (value := self.value(expression)):
            assert time.monotonic() < deadline and not self.errors, (
                expression, self.errors, self.value("document.body.innerText"))
            time.sleep(0.03)
        return value

    def texts(self, selector: str) -> Any:
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})]"
                          ".map((element) => element.textContent)")

    def wait_for_text(self, selector: str, text: str) -> None:
        self.wait(f"[...document.querySelectorAll({json.dumps(selector)})]"
                  f".some((element) => element.textContent.includes({json.dumps(text)}))")

    def resize(self, width: int, height: int) -> None:
        self.command("Emulation.setDeviceMetricsOverride", width=width, height=height,
                     deviceScaleFactor=1, mobile=False)

    def open(self, url: str) -> None:
        self.command("Page.navigate", url="about:blank")
        self.command("Page.navigate", url=url)

    def press(self, *keys: str) -> None:
        for key in keys:
            text = "\r" if key == "Enter" else key if len(key) == 1 else ""
            self.command("Input.dispatchKeyEvent", type="keyDown", key=key, text=text)
            self.command("Input.dispatchKeyEvent", type="keyUp", key=key)

    def click(self, selector: str, right: float = 0, up: float = 0) -> None:
        """The offsets are from its middle, as fractions of its shorter side."""
        box = self.wait(f"(element => (element.scrollIntoView({{block: 'nearest'}}), "
                        f"element.getClientRects()[0].toJSON()))"
                        f"(document.querySelector({json.dumps(selector)}))")
        side = min(box["width"], box["height"])
        for kind in "mousePressed", "mouseReleased":
            self.command("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                         x=box["x"] + box["width"] / 2 + right * side,
                         y=box["y"] + box["height"] / 2 - up * side)

    def screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.command("Page.captureScreenshot")["data"]))

    def close(self) -> None:
        os.close(self.commands)  # Chromium then ends
        self.process.wait(PATIENCE)
        os.close(self.replies)

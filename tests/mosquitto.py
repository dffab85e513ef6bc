"""A real Mosquitto broker on loopback, and its own command-line clients."""

import getpass
import json
import socket
import subprocess
import threading
from typing import NamedTuple

from tests.optional_parts import find_mosquitto
from tests.servers import wait_until


def make_certificate(folder, name="server"):
    """A self-signed certificate for 127.0.0.1, and its key."""
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    names = ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(
        [*command.split(), *names, "-out", certificate, "-keyout", key], check=True, capture_output=True
    )
    return certificate, key


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Heard(NamedTuple):
    topic: str
    retained: bool
    body: dict | None  # None when a retained message is withdrawn


class Subscriber:
    """`mosquitto_sub`, subscribed by the time it is made."""

    def __init__(self, broker, topic):
        self.heard, self._is_subscribed = [], False
        command = ["mosquitto_sub", *broker.flags, "-t", topic, "-t", "probe", "-F", "%t %r %p"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        threading.Thread(target=self._listen, daemon=True).start()
        wait_until(lambda: broker.publish("probe", "{}") or self._is_subscribed, "mosquitto_sub to subscribe")

    def _listen(self):
        with self.process.stdout as lines:
            for line in lines:
                topic, retained, payload = line.split(" ", 2)
                if topic == "probe":
                    self._is_subscribed = True
                elif "/in/" not in topic and line.endswith("\n"):
                    self.heard.append(Heard(topic, retained == "1", json.loads(payload.strip() or "null")))

    def on(self, topic):
        return [each.body for each in self.heard if each.topic == topic]

    def wait_for(self, topic, **fields):
        """The first message on that topic with those values."""

        def matches():
            return [body for body in self.on(topic) if body and fields.items() <= body.items()]

        return wait_until(matches, f"{fields} on {topic}")[0]


class Broker:
    """Not yet started. `login` is a user name and a password; with `tls` it has a `certificate`."""

    def __init__(self, folder, login=None, tls=False):
        folder.mkdir()
        self.folder, self.port, self.process, self.subscribers = folder, free_port(), None, []
        self.url = f"{'mqtts' if tls else 'mqtt'}://127.0.0.1:{self.port}"
        self.flags = ["-h", "127.0.0.1", "-p", str(self.port)]
        lines = [f"listener {self.port} 127.0.0.1", f"allow_anonymous {str(not login).lower()}"]
        if login:
            subprocess.run(["mosquitto_passwd", "-b", "-c", folder / "passwords", *login], check=True)
            lines.append(f"password_file {folder / 'passwords'}")
            self.flags += ["-u", login[0], "-P", login[1]]
        if tls:
            self.certificate, key = make_certificate(folder)
            lines += [f"certfile {self.certificate}", f"keyfile {key}"]
            self.flags += ["--cafile", str(self.certificate)]
        self.configure("\n".join(lines))

    def configure(self, text):
        # Started by root, it would otherwise become a user that cannot read the test's files.
        (self.folder / "mosquitto.conf").write_text(f"user {getpass.getuser()}\n{text}\n")

    def start(self):
        path = self.folder / "log.txt"
        with path.open("w") as log:
            command = [find_mosquitto(), "-c", self.folder / "mosquitto.conf"]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)
        wait_until(lambda: self._listens() or self.process.poll() is not None, "Mosquitto to start")
        assert self.process.poll() is None, path.read_text()
        return self

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self):
        for process in [*(each.process for each in self.subscribers), self.process]:
            if process is not None:
                process.kill()
                process.wait()

    def subscribe(self, topic="venuesim/#"):
        self.subscribers.append(Subscriber(self, topic))
        return self.subscribers[-1]

    def publish(self, topic, *payloads, retain=False):
        """Each payload is a line of text, or a dict to send as JSON."""
        lines = "".join(f"{json.dumps(each) if isinstance(each, dict) else each}\n" for each in payloads)
        source = ["-l"] if len(payloads) > 1 else ["-m", lines.strip()]
        command = ["mosquitto_pub", *self.flags, "-t", topic, *source, *(["-r"] if retain else [])]
        subprocess.run(command, input=lines, text=True, check=True, timeout=60)

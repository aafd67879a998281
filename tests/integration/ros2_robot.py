"""Runs the robot of tests/ros2, which speaks only ROS 2, on loopback."""

import collections
import json
import os
import subprocess
import threading

from conftest import BIN, ROOT

# Suites that run side by side must not hear each other. Higher domains have ephemeral ports.
DOMAIN = 20 + os.getpid() % 80


class Robot:
    def __init__(self, inside=(), **settings):
        settings = {"relay": str(BIN / "screeway-fast-dds-relay"), "domain": DOMAIN, **settings}
        command = [*inside, "node", ROOT / "tests" / "ros2" / "robot.js", json.dumps(settings)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.heard = collections.defaultdict(list)
        self.unlike = set()  # Topics whose bytes are not those that Foxglove's serializer makes.
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        for line in map(json.loads, self.process.stdout):
            self.heard[line["topic"]].append(line["message"])
            if line.get("same") is False:
                self.unlike.add(line["topic"])

    @property
    def truth(self):
        return collections.defaultdict(float, (self.heard["truth"] or [{}])[-1])

    def tell(self, **order):
        print(json.dumps(order), file=self.process.stdin, flush=True)

    def close(self):
        self.process.stdin.close()
        self.process.wait()

"""Networks that reach nothing but each other."""

import subprocess


class Computer:
    """A network namespace, which lasts as long as the process that holds it."""

    def __init__(self):
        hold = ["unshare", "--net", "sh", "-c", "echo; exec cat"]
        self.holder = subprocess.Popen(hold, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.holder.stdout.readline()
        self.shell = ["nsenter", f"--net=/proc/{self.holder.pid}/ns/net"]
        self.ip("link set lo up")

    def ip(self, *commands):
        for command in commands:
            subprocess.run([*self.shell, "ip", *command.split()], check=True)

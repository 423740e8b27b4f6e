"""Talks to a running program, through pipes or a terminal."""

import os
import pty
import select
import subprocess

# Nothing is timed: this only turns a hang into a failure.
PATIENCE = 60


class Child:
    """Standard output and standard error come as one stream."""

    def __init__(self, *command, terminal=False, env=None, pipe_input=False):
        self.reader, theirs = pty.openpty() if terminal else os.pipe()
        typed = terminal and not pipe_input
        self.process = subprocess.Popen(
            command,
            stdin=theirs if typed else subprocess.PIPE,
            stdout=theirs,
            stderr=theirs,
            env={**os.environ, "TERM": "xterm", **(env or {})},
        )
        os.close(theirs)
        self.writer = self.reader if typed else self.process.stdin.fileno()
        self.unread = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def send(self, text):
        os.write(self.writer, text.encode())

    def _more(self):
        assert select.select([self.reader], [], [], PATIENCE)[0], self.unread
        try:
            piece = os.read(self.reader, 1 << 16)
        except OSError:  # How a terminal tells of its end.
            piece = b""
        self.unread += piece
        return piece

    def until(self, text):
        """All that it prints up to the end of `text`."""
        while text.encode() not in self.unread:
            assert self._more(), (text, self.unread)
        before, found, self.unread = self.unread.partition(text.encode())
        return (before + found).decode()

    def finish(self):
        """Its exit status, and the rest of what it prints."""
        if self.process.stdin:
            self.process.stdin.close()
        while self._more():
            pass
        return self.process.wait(), self.unread.decode()

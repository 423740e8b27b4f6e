"""Threads, signals, fork, spawn and exit.

What could end or hang the process runs in one of its own.
"""

import multiprocessing
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from helpers import ENDLESS, NEST, PAIR, PATIENCE, SUM, Load, meta_s, run_python

import metajit

# With `began` set, a run of `endless` is under way, and calls no more Python.
PRELUDE = f"""
        import metajit, os, signal, sys, threading, time
        began = threading.Event()
        def load(engine, **options):
            return metajit.Grammar({meta_s(ENDLESS)!r}, engine=engine, max_steps=2**62,
                tests={{"began": lambda: began.set() or True}}, **options)
"""


@pytest.mark.parametrize("engine", ["interp", "jit", "auto"])
def test_threads_share_a_grammar_and_a_tree(load: Load) -> None:
    grammar = load(r"S = (words:Word)*; Word : [^\s?]+;")
    text = " ".join(f"é{n}" for n in range(3000))
    shared = grammar.parse(text)

    def work(number: int) -> None:
        own = f"{number} {text}"
        assert grammar.fields(own) == {"words": own.split()}
        assert grammar.fields(str(number)) == {"words": [str(number)]}
        assert not grammar.matches(own + "?")
        node = shared[number * 20]
        assert (text[node.start : node.end], node.parent) == (f"é{number * 20}", shared)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(100)))


def test_a_thread_with_a_small_stack(load: Load) -> None:
    grammar, depth = load(NEST), 100_000
    actions = {"S": lambda inner: (inner or 0) + 1}
    usual = threading.stack_size(256 << 10)
    try:
        with ThreadPoolExecutor(1) as pool:
            folded = pool.submit(grammar.transform, "[" * depth + "]" * depth, actions)
    finally:
        threading.stack_size(usual)
    assert folded.result() == depth


def test_ctrl_c_stops_each_kind_of_run(engine: str) -> None:
    """The signal comes from a Python thread, so this needs the GIL released too."""
    script = f"""{PRELUDE}
        def interrupt():
            began.wait()
            time.sleep(0.05)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        endless = load({engine!r})
        for method in ("parse", "matches", "fields", "translate", "replace",
                       "complete", "search", "stream", "records"):
            began.clear()
            try:
                threading.Thread(target=interrupt).start()
                list(getattr(endless, method)("a "))
            except KeyboardInterrupt:
                print(method, end=" ")
    """
    assert len(run_python(script).split()) == 9


def test_a_short_input_does_not_keep_the_gil(engine: str) -> None:
    """Nor does a run that has called the host: here the main thread goes on."""
    script = f"""{PRELUDE}
        endless = load({engine!r})
        assert not endless.matches("b")
        threading.Thread(target=endless.matches, args=["a"], daemon=True).start()
        began.wait()
        time.sleep(0.05)
        print("went on")
    """
    assert run_python(script) == "went on\n"


def test_short_runs_do_not_wait_for_a_busy_thread(load: Load) -> None:
    """With this interval, the GIL changes hands only where it is released."""
    grammar = load("S = (n:.NUMBER .ASK(fits, n))+;", tests={"fits": bool})
    assert grammar.matches("1")
    turns, done = 0, False

    def count_turns() -> None:
        nonlocal turns
        while not done:
            turns += 1
            time.sleep(0)

    usual = sys.getswitchinterval()
    sys.setswitchinterval(PATIENCE)
    other = threading.Thread(target=count_turns)
    try:
        other.start()
        before = turns
        assert all(grammar.matches("1 2") for _ in range(50_000))
        assert turns == before
    finally:
        done = True
        sys.setswitchinterval(usual)
        other.join()


def test_a_run_goes_on_after_a_handler_that_returns(engine: str) -> None:
    script = f"""{PRELUDE}
        calls = []
        def handle(number, frame):
            if began.is_set() and frame.f_code.co_name == "matches":
                calls.append(endless.matches("b"))
            if len(calls) == 3:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise LookupError

        endless = load({engine!r})
        endless.prepare(tree=False)
        signal.signal(signal.SIGALRM, handle)
        signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
        try:
            endless.matches("a")
        except LookupError:
            print(calls)
    """
    assert run_python(script) == "[False, False, False]\n"


def test_signals_reach_a_transform_with_no_python_in_it() -> None:
    script = f"""
        import ctypes, functools, metajit, signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        root = metajit.Grammar({meta_s("S = (First / .NUMBER)*; First = ';';")!r}
            ).parse("1;" + "1 " * 100_000)
        seen = []
        send = functools.partial(getattr(ctypes.CDLL(None), "raise"), signal.SIGINT)
        try:
            root.transform({{"First": send, "NUMBER": seen.append}})
        except KeyboardInterrupt:
            print(len(seen) < 100_000)
    """
    assert run_python(script) == "True\n"


def test_exit_while_daemon_threads_work(engine: str) -> None:
    """Some wait to return from the library, and some are in Python that it called."""
    script = f"""{PRELUDE}
        def stay(*_):
            ready.wait()
            while True:
                time.sleep(0.001)

        class Lingering(bytes):
            __del__ = stay
            def __new__(cls, *_):
                return super().__new__(cls, b"1")

        def ask(test):
            text = {meta_s("S = .NUMBER .ASK(test);")!r}
            return metajit.Grammar(text, engine={engine!r}, tests={{"test": test}})

        class File:
            read = Lingering

        sums = metajit.Grammar({meta_s(SUM)!r}, engine={engine!r})
        jobs = [
            lambda: sums.parse("1" + "+2" * 9999),
            lambda: list(sums.records("1+2\\n?\\n" * 99, errors="return")),
            lambda: list(sums.search("1+2; " * 999)),
            lambda: ask(bool).prepare(),
            lambda: ask(stay).parse("1"),
            lambda: ask(Lingering).parse("1"),
            lambda: sums.transform("1", {{"NUMBER": stay}}),
            lambda: sums.transform("1", {{"NUMBER": Lingering, "S": bool}}),
            lambda: sums.matches(File()),
            lambda: sums.parse(Lingering()),
        ]
        ready = threading.Barrier(len(jobs) + 1)
        def repeat(job):
            job()
            ready.wait()
            while True:
                job()

        for job in jobs:
            threading.Thread(target=repeat, args=[job], daemon=True).start()
        threading.Thread(target=load({engine!r}).parse, args=["a"], daemon=True).start()
        ready.wait()
        began.wait()

        # This gives up the GIL after Python has begun to end the daemon threads.
        class Last:
            def __del__(self, sleep=time.sleep, write=os.write):
                sleep(0.1)
                write(1, b"ended")
        sys.last = Last()
    """
    assert run_python(script) == "ended"


def test_fork_while_other_threads_parse_and_compile() -> None:
    script = f"""{PRELUDE}
        import warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        text, long = {meta_s(SUM)!r}, "1" + "+2" * 50_000
        shared = metajit.Grammar(text)
        def repeat(job):
            while True:
                job()

        for job in (lambda: shared.parse(long)[0][2].line,
                    lambda: metajit.Grammar(text, engine="jit").matches("1")):
            threading.Thread(target=repeat, args=[job], daemon=True).start()
        for _ in range(10):
            if not (child := os.fork()):
                signal.alarm({PATIENCE // 2})
                fresh = metajit.Grammar(text, engine="jit")
                sys.exit(shared.parse(long)[0][2].text != fresh.fields("2"))
            print(os.waitpid(child, 0)[1], end="")
            time.sleep(0.01)
    """
    assert run_python(script) == "0" * 10


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_process_pools(method: str) -> None:
    grammar = metajit.Grammar(meta_s(PAIR))
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert list(pool.map(grammar.fields, ["a=1", "b=2"])) == [
            {"key": "a", "value": "1"},
            {"key": "b", "value": "2"},
        ]
        with pytest.raises(metajit.ParseError) as caught:
            pool.submit(grammar.fields, "a b").result(PATIENCE)
    assert (caught.value.column, caught.value.expected) == (3, ["'='"])

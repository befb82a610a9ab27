"""Threads, progress and Ctrl-C. Events order these tests, not time."""
import os
import signal
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor

import etamu

LONG = subprocess.check_output(["etamu", "generate", "--statements", "200000"])


class Threads(unittest.TestCase):
    def test_other_threads_run_during_solving(self):
        """With no switch ever forced, this thread runs again only if the other lets go."""
        graph, order = etamu.Graph.read(LONG), []
        graph._size = 0  # so that no callback lets go for it
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        solving = threading.Thread(target=lambda: order.append(graph.solve("sign+mod:30").solver))
        solving.start()
        order.append("meanwhile")
        solving.join()
        self.assertEqual(order.index("meanwhile"), 0)

    def test_threads_share_a_graph_a_domain_and_an_analysis(self):
        graph = etamu.Graph.read("".join(f"x := {i}; " for i in range(60)), bits=16)
        domain = etamu.Partition("mod:60")
        shared = graph.solve(domain)

        def ask(i):
            analysis = shared if i % 2 else graph.solve(domain, solver="sparse")
            return analysis.value("x", graph.points()[i + 1]) == domain.abstract(i)

        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(ask, range(59))), [True] * 59)

    def test_progress_is_told_and_its_exception_cancels(self):
        stages = set()
        self.assertTrue(etamu.analyze(LONG, progress=lambda s, *_: stages.add(s)).is_safe)
        self.assertEqual(stages, {"reading", "solving"})
        with self.assertRaises(ZeroDivisionError):
            etamu.analyze(LONG, progress=lambda *_: 1 // 0)

    def test_ctrl_c_returns_at_once_and_stops_the_work(self):
        graph, interrupted, calls = etamu.Graph.read(LONG), threading.Event(), []

        def press(*_):
            calls.append(threading.current_thread())
            os.kill(os.getpid(), signal.SIGINT)
            interrupted.wait()

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        self.addCleanup(interrupted.set)
        self.assertRaises(KeyboardInterrupt, graph.solve, "sign+mod:30", progress=press)
        interrupted.set()
        calls[0].join()
        self.assertEqual(len(calls), 1)
        self.assertTrue(graph.solve().is_safe)


if __name__ == "__main__":
    unittest.main()

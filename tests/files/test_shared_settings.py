import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

from planc.files.shared_settings import silenced


def test_threads_leave_the_streams_and_filters_as_they_were():
    def chatter(pause):
        with silenced():
            time.sleep(pause)

    before = sys.stdout, sys.stderr, list(warnings.filters)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(chatter, [0.05, 0.1]))  # the first to enter is the first to leave
    assert (sys.stdout, sys.stderr, warnings.filters) == before


def test_only_the_silenced_thread_is_silent(capsys):
    with silenced():
        print("chatter")
        (other := threading.Thread(target=print, args=["an answer"])).start()
        other.join()
    assert capsys.readouterr().out == "an answer\n"

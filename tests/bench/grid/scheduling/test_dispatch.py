"""Which jobs run beside each other."""

from concurrent.futures import Future

from tagbench.grid.scheduling.dispatch import Dispatcher, Reservation
from tagbench.grid.scheduling.executors.base import Capacity


class Onlooker:
    """An executor whose jobs are names. It notes which others were under way beside each."""

    def __init__(self):
        self.running, self.beside = [], {}

    def submit(self, job, _):
        self.running.append(job)
        for other in self.running:
            self.beside.setdefault(other, set()).update(self.running)
        future = Future()
        future.set_result(job)
        return future

    def result(self, future):
        self.running.remove(future.result())

    def capacity(self):
        return Capacity(3, 100, 100)


def run_cells(memory_bytes):
    executor = Onlooker()
    dispatcher = Dispatcher(executor)

    async def cell(number):
        await dispatcher.job(f"code {number}", coding := Reservation("", memory_bytes))
        assert coding.most_jobs <= 3  # those that only wait do not count
        await dispatcher.job(f"read {number}", Reservation("", 1, alone=True))

    groups = ([cell(number) for number in numbers] for numbers in (range(5), [], [5, 6]))
    dispatcher.run(groups, lambda _: None)
    return executor.beside


def test_queries_are_timed_while_nothing_else_runs():
    beside = run_cells(1)
    assert len(beside["code 0"]) == 3
    assert [beside[f"read {k}"] for k in range(7)] == [{f"read {k}"} for k in range(7)]


def test_jobs_share_the_memory():
    assert run_cells(memory_bytes=40)["code 0"] == {"code 0", "code 1"}

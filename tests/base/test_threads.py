import threading

import pytest

from pvdesigner.base.threads import in_parallel, limit_threads, slices


@pytest.fixture(autouse=True)
def _five_threads():
    limit_threads(5)
    yield
    limit_threads(None)


def test_slices_cover_the_range_and_are_not_too_short():
    assert [(it.start, it.stop) for it in slices(25, 8)] == [(0, 8), (8, 16), (16, 25)]
    assert slices(0, 8) == [slice(0, 0)]


def test_results_keep_their_order_even_if_the_work_shares_itself_again():
    found = in_parallel(lambda tens: in_parallel(lambda ones: tens + ones, range(10)), (0, 10))
    assert found == [list(range(10)), list(range(10, 20))]


def test_work_is_done_at_the_same_time_and_a_fault_reaches_the_caller():
    both = threading.Barrier(2, timeout=30)

    def divide(by):
        both.wait()
        return 1 / by

    with pytest.raises(ZeroDivisionError):
        in_parallel(divide, (1, 0))

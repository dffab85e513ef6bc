import asyncio

from simulator.server import spinning
from simulator.server.spinning import MAX_SKIPPED, Spinner


def spins_after(gaps, monkeypatch, microseconds=250):
    """Whether the server polls after each message, given the microseconds until the next."""

    async def play():
        spinner, now, spun = Spinner(microseconds), 0.0, []
        monkeypatch.setattr(spinning, "monotonic", lambda: now)
        for gap in gaps:
            spinner.extend()
            spun.append(spinner.is_spinning)
            now += gap / 1_000_000
            await asyncio.sleep(0)
        return spun

    return asyncio.run(play())


def test_it_polls_for_a_quick_client_even_after_a_pause(monkeypatch):
    assert all(spins_after([50, 50, 9000, 50, 50], monkeypatch))


def test_it_polls_ever_more_rarely_for_a_slow_one(monkeypatch):
    places = [place for place, spun in enumerate(spins_after([300] * 1200, monkeypatch)) if spun]
    assert places[:5] == [0, 1, 3, 6, 11]
    assert places[-1] - places[-2] == MAX_SKIPPED + 1


def test_it_takes_polling_up_again_when_the_client_quickens(monkeypatch):
    spun = spins_after([300] * 1000 + [50] * (MAX_SKIPPED + 10), monkeypatch)
    assert all(spun[-10:])


def test_zero_turns_it_off(monkeypatch):
    assert not any(spins_after([50] * 5, monkeypatch, microseconds=0))

"""Two shards and a broker, as processes."""

import pytest

from tests.mosquitto import Broker
from tests.servers import Server, wait_until

pytestmark = pytest.mark.mosquitto
SYMBOLS = """symbol,listing,prev_close,index,avg_closing_size,options
ABC,NASDAQ,10.00,,,nickel
MMM,NYSE,10.00,,,
NNN,NYSE,10.00,,,
XYZ,NASDAQ,10.00,,,nickel
"""
OWN_SYMBOLS = {"A-M": ["ABC", "MMM"], "N-Z": ["NNN", "XYZ"]}


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    broker = Broker(tmp_path_factory.mktemp("shards") / "broker")
    yield broker.start()
    broker.kill()


@pytest.fixture(scope="module")
def shards(broker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shards")
    servers = {
        name: Server(folder / name, "--shard", name, "--mqtt", broker.url, symbols=SYMBOLS)
        for name in OWN_SYMBOLS
    }
    try:
        for server in servers.values():
            server.start()
        wait_until(lambda: all(server.get("mqtt")["connected"] for server in servers.values()))
        yield servers
    finally:
        for server in servers.values():
            server.kill()


def test_a_subscriber_sees_one_market_with_ids_that_never_repeat(broker, shards):
    subscriber, reports = broker.subscribe(), []
    for name, server in shards.items():
        assert subscriber.wait_for(f"venuesim/server/{name}", online=True)["shard"] == name
        client = server.client("TRADER")
        for symbol in OWN_SYMBOLS[name]:
            client.order("sell", 300, symbol, "10.01")
            client.order("buy", 100, symbol, "10.01")
        reports += client.sync()
    assert (len(reports), len({each[17] for each in reports}), len({each[37] for each in reports})) == (
        16,
        16,
        8,
    )
    trade_ids = set()
    for symbol in ("ABC", "MMM", "NNN", "XYZ"):
        subscriber.wait_for(f"venuesim/nbbo/{symbol}", ask="10.01", ask_size=200)
        trade_ids.add(subscriber.wait_for(f"venuesim/trade/BYX/{symbol}", seq=1)["trade_id"])
        assert len({each.body["run"] for each in subscriber.heard if each.topic.endswith(symbol)}) == 1
    assert len(trade_ids) == 4


@pytest.mark.parametrize(
    ("name", "venue", "symbol"),
    [("A-M", "BYX", "NNN"), ("N-Z", "NYSE", "MMM"), ("A-M", "EDGXO", "XYZ250620C00050000")],
)
def test_a_symbol_sent_to_the_wrong_shard_is_refused_with_that_reason(shards, name, venue, symbol):
    client = shards[name].client("LOST", venue)
    client.order("buy", 100, symbol, "10.00")
    (report,) = client.sync()
    assert report[150] == "8"
    assert f"is outside {name}" in report[58]
    assert shards[name].get("symbols") == OWN_SYMBOLS[name]


def test_an_away_quote_is_taken_by_its_own_shard_and_ignored_by_the_other(broker, shards):
    subscriber = broker.subscribe()
    broker.publish("venuesim/in/quote/XYZ", {"bid": "9.90"})
    subscriber.wait_for("venuesim/nbbo/XYZ", bid="9.90")
    wait_until(lambda: shards["A-M"].get("mqtt")["quotes_for_other_shards"] == 1)
    counts = [
        (health["quotes_applied"], health["quotes_refused"])
        for each in shards.values()
        for health in [each.get("mqtt")]
    ]
    assert counts == [(0, 0), (1, 0)]

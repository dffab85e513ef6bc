from prometheus_client.parser import text_string_to_metric_families

from tests.system.flow import cross
from tests.system.support import quote_all


def scrape(server):
    answer = server.http.get("/metrics")
    assert answer.headers["content-type"].startswith("text/plain")
    return {
        ":".join([sample.name.removeprefix("venuesim_"), *sample.labels.values()]): sample.value
        for family in text_string_to_metric_families(answer.text)
        for sample in family.samples
    }


def test_the_figures_follow_what_happens(serve):
    server = serve()
    before = scrape(server)
    assert before["disconnects_total:slow_consumer"] == before["sessions_logged_on:NYSE"] == 0
    assert "mqtt_connected" not in before

    quote_all(server)
    client, leaver = server.client("B", "EDGXO", version="4.4"), server.client("GONE")
    leaver.order("buy", 100, "XYZ", "10.00")
    leaver.logout()
    client.send(*cross("x")[2:])
    client.sync()
    after = scrape(server)
    expected = {
        "sessions": 2,
        "sessions_logged_on:standard": 1,
        "disconnects_total:logout": 1,
        "commands_total": 6,
        "messages_sent_total": client.next_in + leaver.next_in - 2,
        "open_orders": 3,
        "option_series": 2,
        "bam_auctions_total:from_50": 1,
        "bam_contracts_total:from_50": 60,
        "bam_auctions_total:under_50": 0,
        "journal_failed": 0,
        "market_time_seconds": 1_741_014_000,
        "data_directory_bytes": before["data_directory_bytes"] + after["journal_written_bytes_total"],
    }
    assert {name: after[name] for name in expected} == expected
    for way, ours in (("in", "out"), ("out", "in")):
        messages = [each for side, each in [*client.transcript, *leaver.transcript] if side == ours]
        assert after[f"fix_bytes_total:{way}"] == sum(len(each.raw) for each in messages)

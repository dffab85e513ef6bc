"""A client's text stays text in the logs."""

import json

import pytest

from simulator.errors import UserError
from simulator.server.logs import FixLog
from simulator.server.traffic import Chunk
from tests.servers import wait_until

FORGERY = "X\n12:00:00 [error] forged \x1b[2J\x9b"


def refuse_a_forger(server):
    assert server.connect("A", FORGERY).logon().msg_type == "5"
    wait_until(lambda: "logon refused" in server.log)


def test_the_text_log_and_the_fix_log(serve):
    server = serve(config="log.fix_file = 'fix.log'")
    refuse_a_forger(server)
    client = server.client()
    client.order("buy", 100, "XYZ", "10.00", cl_ord_id="caf\xe9")
    client.sync()
    assert server.stop() == 0
    lines = (server.folder / "fix.log").read_text("utf-8").splitlines()
    for way, kinds in (("in", "AAD1"), ("out", "5A805")):
        assert [line.split("|")[2] for line in lines if line.split()[2] == way] == [f"35={k}" for k in kinds]
    assert " standard:BYX:4.2:A in  8=FIX.4.2|" in lines[4]
    assert "|11=caf\xe9|" in lines[4]
    for text in (server.log, "\n".join(lines)):
        assert "forged" in text
        assert not {"\x1b", "\x9b"} & set(text)
        assert "\n12:00:00 [error]" not in text


def test_every_line_of_the_json_log_is_json(serve):
    server = serve("--log-format", "json")
    refuse_a_forger(server)
    assert server.stop() == 0
    events = {each["event"]: each for each in map(json.loads, server.log.splitlines())}
    assert events["listening"]["ports"]["standard"] == server.ports["standard"]
    assert (events["logon refused"]["target"], events["logon refused"]["level"]) == (FORGERY, "warning")


def test_a_fix_log_that_cannot_be_opened_or_written(tmp_path):
    with pytest.raises(UserError, match="the FIX log cannot be written"):
        FixLog(str(tmp_path))
    log = FixLog(str(tmp_path / "fix.log"))
    log.file.close()
    with (tmp_path / "fix.log").open() as log.file:  # writing to it fails, as on a full disk
        log(Chunk(1, 0, "A", "in", b"8=FIX.4.2\x01"))
    assert log.failed

import pytest

from simulator.errors import UserError
from simulator.market.closing_history import load_closing_history
from tests.servers import venuesim


def test_the_latest_twenty_days_make_the_average(serve, tmp_path):
    server = serve()
    rows = [f"2025-01-{day:02d};nys;{1000 * day}" for day in range(25, 0, -1)]
    (tmp_path / "days.csv").write_text("Closes\n\nDate;Symbol;Closing Size\n" + "\n".join(rows), "utf-16")
    result = venuesim("closing-history", tmp_path / "days.csv", "--url", server.url)
    assert result.stdout.splitlines()[1].split() == ["NYS", "25", "15,500"]

    (tmp_path / "days.csv").write_text("date,symbol,closing_size\n20250102,NYS,5\n20250102,XYZ,5\n")
    result = venuesim("closing-history", tmp_path / "days.csv", "--url", server.url)
    assert (result.returncode, "XYZ is listed on NASDAQ" in result.stderr) == (2, True)
    assert server.get("venues/NYSE/imbalance/NYS")["average_closing_size"] == 15_500


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("01/02/2025,A,5", "year first"),
        ("2025-02-30,A,5", "day is out of range|must be in range"),
        ("2025/1/2,a,5", "two rows for 2025-01-02"),
        ("2025-01-03,A,-5", "whole number"),
        ("2025-01-03,,5", "symbol is missing"),
    ],
)
def test_a_bad_row_is_named_by_line(tmp_path, row, says):
    (tmp_path / "days.csv").write_text(f"date,symbol,closing_size\n2025-01-02,A,5\n{row}\n")
    with pytest.raises(UserError, match=f"line 3: .*({says})"):
        load_closing_history(tmp_path / "days.csv")

"""The example certification client, with one bug planted: `python planted_bugs.py BUG [its flags]`."""

import runpy
import sys
from pathlib import Path

EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "certification_client.py"))
Desk, Application = EXAMPLE["Desk"], EXAMPLE["Application"]


class IgnoresGap(Application):
    def toAdmin(self, message, _):
        if message.getHeader().getField(35) == "2":
            message.getHeader().setField(35, "0")
            message.removeField(7)
            message.removeField(16)


class MissesTestRequest(Application):
    def toAdmin(self, message, _):
        if message.getHeader().getField(35) == "0":
            message.removeField(112)


class ReusesClOrdId(Desk):
    def new_id(self):
        return f"ID{next(self.numbers) % 4}"


class SendsLateMoc(Desk):
    def is_forbidden(self, task, order):
        return False


class CountsDuplicates(Desk):
    def on_report(self, report):
        super().on_report({**report, 17: report[34]})


class IgnoresBust(Desk):
    def on_report(self, report):
        if 19 not in report:
            super().on_report(report)


class TrustsRefusedReplace(Desk):
    def request(self, name, tags):
        self.orders[name] = super().request(name, tags)
        return self.orders[name]


if __name__ == "__main__":
    bug = globals()[sys.argv.pop(1)]()
    EXAMPLE["main"](*((bug, Application()) if isinstance(bug, Desk) else (Desk(), bug)))

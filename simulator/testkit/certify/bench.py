"""What a step works with: the stage, the client under test, and a way to tell it what to do."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from simulator.testkit.certify.candidate import Candidate
from simulator.testkit.scenario.stage import Stage
from simulator.testkit.scenario.words import Tags

CLIENT: Final = "client"  # what a pack calls the client under test
TASK_VERSION: Final = 1


@dataclass
class Bench:
    stage: Stage
    client: Candidate
    name: str
    instruction: str
    show: Callable[[str], None]

    def announce(self, do: str = "wait", tags: Tags | None = None, **task: object) -> None:
        """Gives the instruction to the person, and as News to the client, with the task in JSON."""
        stated = {tag: value for tag, value in (tags or {}).items() if value is not None}
        spelling = "|".join(f"{tag}={value}" for tag, value in stated.items())
        self.show(self.instruction + (f" (Tags: {spelling})" if spelling else ""))
        if self.client.takes_news:
            market_time = self.stage.control.clock()["time"]
            data = json.dumps(
                {"version": TASK_VERSION, "do": do, "time": market_time, "tags": stated, **task}
            )
            headline, text = (each.encode("ascii", "replace") for each in (self.name, self.instruction))
            self.client.send("B", (148, headline), (33, 1), (58, text), (95, len(data)), (96, data))


# Plays the client's part of a step. Returns what was seen, or raises Failed or Mismatch.
Trial = Callable[[Bench], str]

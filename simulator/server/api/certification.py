"""A certification run's progress, as `venuesim certify` publishes it for the console to show."""

from typing import Annotated, Literal

from fastapi import APIRouter, Request
from pydantic import Field

from simulator.server.api.common import Body

MAX_STEPS = 500

router = APIRouter(prefix="/api/certification", tags=["certification"])


class CertificationStep(Body):
    name: Annotated[str, Field(max_length=2000)]
    instruction: Annotated[str, Field(max_length=2000)] = ""
    status: Literal["pending", "running", "passed", "failed", "not_run"] = "pending"
    detail: Annotated[str, Field(max_length=4000)] = ""


class Certification(Body):
    pack: Annotated[str, Field(max_length=200)]
    steps: Annotated[list[CertificationStep], Field(max_length=MAX_STEPS)]


NO_RUN = Certification(pack="", steps=[])


@router.get("")
async def read_certification(request: Request) -> Certification:
    """The latest progress published; an empty `pack` if there is none. It lasts until the server stops."""
    progress: Certification = request.app.state.certification
    return progress


@router.put("")
async def publish_certification(request: Request, progress: Certification) -> Certification:
    """Replaces the progress on show."""
    request.app.state.certification = progress
    return progress

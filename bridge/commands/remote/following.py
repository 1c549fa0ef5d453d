"""Following a job on a running bridge, to its end."""

import time
from typing import TYPE_CHECKING, Any

import typer

from bridge.commands.job_display import job_news, showing_job
from turtlegp.commands.terminal import INTERRUPTED, show_result, tell
from turtlegp.errors import InputError

if TYPE_CHECKING:
    from bridge.control.client import Client

_POLL_SECONDS = 0.2


def follow(client: "Client", job: dict[str, Any]) -> dict[str, Any]:
    """Show the job's progress until it ends or stops."""
    from bridge.control.client import NoBridge

    number = job["id"]
    try:
        with showing_job() as show:
            while job["state"] in ("running", "paused"):
                show(job)
                time.sleep(_POLL_SECONDS)
                job = client.get(f"jobs/{number}")
    except KeyboardInterrupt:
        tell(f"Job {number} goes on; `turtlegp cancel {number}` would end it.")
        raise typer.Exit(INTERRUPTED) from None
    except NoBridge:
        raise InputError(
            f"The bridge stopped during job {number}; start `turtlegp serve` again, "
            "and a real turtle goes on."
        ) from None
    return job


def follow_to_verdict(client: "Client", job: dict[str, Any], as_json: bool) -> None:
    job = follow(client, job)
    # A job that was cut short may still have the report of an earlier survey.
    done = job["state"] == "done"
    report = client.get(f"jobs/{job['id']}/report") if done and job["surveys"] else {"lines": []}
    lines = [*report.pop("lines"), job_news(job), *filter(None, [job["difference"]])]
    show_result(as_json, {"verified": False, **report, "job": job}, lines)
    if not done or job["verified"] is False:
        raise typer.Exit(1)

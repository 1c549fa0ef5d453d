"""Reboots in every move and turn of a job, each followed by more while the turtle recovers."""

import asyncio
import re

from tests.bridge.rig import connected, ended, stands

_ON_ROUTE = re.compile(r"^at \d+ (\d+) (?:forward|back|up|down|turn\w+) \S+ - -$", re.MULTILINE)


def reboot_in_each_step(turtle, moment, *later):
    """Each of `later` is a number of actions after the first reboot, and a moment.

    Gives the set of steps struck, which grows as the turtle works.
    """
    disk, append, struck = turtle.disk, turtle.disk.append, set()

    def striking(handle, text):
        append(handle, text)
        if found := _ON_ROUTE.search(text):
            step = disk._handles[handle].path.rpartition("/")[0], found[1]
            if step not in struck and len(struck) < 2000:
                struck.add(step)
                done = turtle.counters.actions
                turtle.faults.pending.clear()
                turtle.reboot_at(done, moment)
                for actions, other in later:
                    turtle.reboot_at(done + (moment == "unseen") + actions, other)

    disk.append = striking
    return struck


async def build_and_repair(bridge, program, turtle, removed):
    """Gives None if it ends exact and knows its pose, and else what the job says."""
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, verify=False, search_seconds=0))
        if job["state"] == "done":
            for cell in removed:
                turtle.remove_block(cell)
            await bridge.verify(job["id"], repair=True)
            job = await ended(bridge, job["id"])
        await asyncio.sleep(0)
    is_right = job["verified"] and stands(program.target, turtle) and job["pose"] == [*turtle.pose]
    return None if is_right else job["reason"] or f"astray at {turtle.pose}, not {job['pose']}"

"""A Dask scheduler and two workers on 127.0.0.1. Prints the address; when its input ends, each worker's job count."""

import asyncio
import sys

from distributed import Scheduler, Worker

LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


async def serve():
    async with (
        Scheduler(port=0, **LOOPBACK) as scheduler,
        Worker(scheduler.address, nthreads=1, **LOOPBACK) as one,
        Worker(scheduler.address, nthreads=1, **LOOPBACK) as other,
    ):
        print(scheduler.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)
        print(one.state.executed_count, other.state.executed_count, flush=True)


if __name__ == "__main__":
    asyncio.run(serve())

"""`rig sim`"""

import json
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from rig.cli.options import ExamplePart, Json, Log, Seed
from rig.cli.output import output_path
from rig.demo.examples import load_part_or_example
from rig.demo.standalone import SimulatedBench, is_a_real_bench
from rig.errors import InputError
from rig.log.location import log_path


def sim(
    output: Annotated[
        Path | None,
        typer.Option(
            parser=output_path, metavar="FILE", help="The bench file to write [sim-bench.toml]."
        ),
    ] = None,
    like: Annotated[
        Path | None,
        typer.Option(
            "--bench",
            metavar="FILE",
            help="Your bench file, to simulate its instruments. If it does not exist, or is a "
            "simulated bench, the file is used as --output.",
        ),
    ] = None,
    faults: Annotated[
        list[str] | None,
        typer.Option(
            "--fault",
            metavar="[ROLE=]FAULT",
            help="A fault to simulate: silence, echo, split, cut, garble, late, wrong-baud, "
            "babble or unplugged. "
            "It affects the resistance gauge, unless you name a role.",
        ),
    ] = None,
    sockets: Annotated[
        bool, typer.Option("--sockets", help="Use loopback sockets instead of pseudo-terminals.")
    ] = False,
    part: ExamplePart = "lel4-400",
    seed: Seed = 1,
    as_json: Json = False,
    log: Log = None,
) -> None:
    """Serve a simulated bench and write its bench file, until Ctrl+C."""
    switched = [
        (role or "resistance", fault)
        for role, _, fault in (f.rpartition("=") for f in faults or [])
    ]
    recipe = load_part_or_example(part)
    path = log_path(log, demo=True)
    if like and not output and not (like.is_file() and is_a_real_bench(like)):
        if not like.exists():
            print(
                f"{like} does not exist, so it is written, with the usual instruments.",
                file=sys.stderr,
            )
        output = like
        like = None
    if str(output := output or Path("sim-bench.toml")) == "-":
        raise InputError("--output: other programs must be able to open the bench file. Name one.")
    bench = SimulatedBench(
        output, path, recipe, seed=seed, sockets=sockets, faults=switched, like=like
    )
    with suppress(KeyboardInterrupt), bench:
        ports = bench.ports
        for notice in bench.notices:
            print(notice, file=sys.stderr)
        if as_json:
            print(
                json.dumps({"bench": str(output), "log": str(bench.log), "ports": ports}),
                flush=True,
            )
        else:
            print(*(f"{role:11} {port}" for role, port in ports.items()), sep="\n")
            print(f"Serving {output}. Ctrl+C stops. In another terminal:")
            print(f"  rig run --bench {output} --part PART.toml --log {bench.log}", flush=True)
        while True:
            time.sleep(3600)

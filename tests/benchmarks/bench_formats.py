"""The same large layout from each format that can hold it, and refusals at the limits."""

import json
import time

from measure import junctura, report

import junctura as library
from support.generated import line_of_loops

PAST_A_LIMIT = {
    "20,000,000 values": b"nodes: [" + b"1," * 20_000_001,
    "64 levels": b'{"nodes": ' + b"[" * 1_000_000,
    "1,000,000 aliased values": b"nodes: &a0 [x]\n"
    + b"".join(b"a%d: &a%d [%b]\n" % (n, n, b"*a%d, " % (n - 1) * 9) for n in range(1, 30)),
}


def run(folder):
    source = folder / "line.json"
    source.write_text(json.dumps(line_of_loops(5_000)))
    from_json = junctura("conflicts", source, "--format", "json")
    report("conflicts, 10,000 switches, from JSON", from_json)
    for name in ("line.yaml", "line.xlsx", "tables"):
        report(f"convert to {name}", junctura("convert", source, folder / name, repeats=1))
        cost = junctura("conflicts", folder / name, "--format", "json")
        target = ("within twice JSON", cost.seconds < 2 * from_json.seconds)
        report(f"conflicts from {name}", cost, *(target if name.endswith("yaml") else ()))
    for limit, content in PAST_A_LIMIT.items():
        source.write_bytes(content)
        began = time.perf_counter()
        try:
            library.load(source)
        except library.InputError:
            seconds = time.perf_counter() - began
            report(f"refusal past {limit}", f"{seconds:.2f} s", "under 2 s", seconds < 2)

"""A station throat made by rule, in which most routes conflict."""

from support.generated import signal, track


def throat(tracks, columns):
    """Parallel tracks with a signal at each end, and columns of crossovers between neighbours."""
    nodes = {f"{end}{n}": {"kind": "boundary"} for end in ("west", "east") for n in range(tracks)}
    laid, signals = {}, {}
    open_ends = [f"west{n}" for n in range(tracks)]

    def extend(line, port):
        name = f"t{len(laid)}"
        laid[name] = track(open_ends[line], port, 60)
        if open_ends[line].startswith("west"):
            signals[f"A{line}"] = signal(name, 20)
        return name

    for column in range(columns):
        for low in range(column % 2, tracks - 1, 2):
            here, there = (low, low + 1)[:: 1 if column // 2 % 2 else -1]
            facing, trailing = f"F{column}.{low}", f"T{column}.{low}"
            nodes[facing], nodes[trailing] = {"kind": "switch"}, {"kind": "switch"}
            extend(here, f"{facing}.toe")
            extend(there, f"{trailing}.straight")
            laid[f"x{column}.{low}"] = track(f"{facing}.diverging", f"{trailing}.diverging", 40)
            open_ends[here], open_ends[there] = f"{facing}.straight", f"{trailing}.toe"
    for line in range(tracks):
        signals[f"B{line}"] = signal(extend(line, f"east{line}"), 40, "backward")
    return {"nodes": nodes, "tracks": laid, "signals": signals}

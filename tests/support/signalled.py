"""Small railML and RailJSON files, written inside a test, and ways to look at what was read."""

from lxml import etree

import junctura


def ways(layout, **options):
    """Each route as `entry>exit`."""
    return {f"{r.entry}>{r.exit}" for r in junctura.find_routes(layout, **options).routes}


def positions(layout):
    return {route.id: route.switches for route in junctura.find_routes(layout).routes}


def warnings(layout):
    return sorted((each.code, each.element) for each in layout.findings if each.level == "warning")


def said(layout):
    """Everything that the reader said."""
    return "\n".join(each.message for each in layout.findings)


def kinds_of(layout):
    return {name: node.kind for name, node in layout.description.nodes.items()}


def stated(layout, part):
    """A part of the format 1 document that the reader made."""
    return layout.document.data.get(part, {})


def in_capitals(xml):
    """The same XML, with the name of every element and attribute in capitals."""
    root = etree.fromstring(xml)
    for element in root.iter("{*}*"):
        element.tag = etree.QName(element).localname.upper()
        for key in list(element.attrib):
            element.set(etree.QName(key).localname.upper(), element.attrib.pop(key))
    return etree.tostring(root)


def tag(element, /, *inside, **attributes):
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items() if value is not None)
    return f"<{element}{listed}>{''.join(inside)}</{element}>\n"


def ref(element, target):
    return tag(element, ref=target)


def railml2(*tracks, beside=""):
    body = tag("infrastructure", tag("tracks", *tracks), beside)
    return tag("railml", body, version="2.4", xmlns="https://www.railml.org/schemas/2018")


def track2(name, length, begin, end, *inside, start=0):
    """An end that is no XML is an open end with that id."""
    begin, end = (tag("openEnd", id=e) if e and "<" not in e else e for e in (begin, end))
    ends = tag("trackBegin", begin, pos=start), tag("trackEnd", end, pos=start + length)
    return tag("track", tag("trackTopology", *ends), *inside, id=name)


def line2(*inside, beside="", start=0):
    """One track of 1,000 m."""
    return railml2(track2("t", 1000, "west", "east", *inside, start=start), beside=beside)


def joint(name, **attributes):
    """A connection, which names the one whose id differs by a `'` at the end."""
    other = name.removesuffix("'") if name.endswith("'") else f"{name}'"
    return tag("connection", id=name, ref=other, **attributes)


def railml3(*parts, version="3.2"):
    return tag("railML", *parts, version=version, xmlns=f"https://www.railml.org/schemas/{version}")


def elements(**lengths):
    return "".join(tag("netElement", id=name, length=each) for name, each in lengths.items())


def relations(*pairs, navigability="Both"):
    """Each pair is two element ends, such as `a1b0`, which is the relation's id too."""
    return "".join(
        tag(
            "netRelation",
            ref("elementA", pair[0]),
            ref("elementB", pair[2]),
            id=pair,
            positionOnA=pair[1],
            positionOnB=pair[3],
            navigability=navigability,
        )
        for pair in pairs
    )


def spot(element, name, on, pos, direction=None, *inside, **attributes):
    place = tag("spotLocation", netElementRef=on, pos=pos, applicationDirection=direction)
    return tag(element, place, *inside, id=name, **attributes)


def over(element, on, begin, end, direction=None, *inside, **attributes):
    part = tag("associatedNetElement", netElementRef=on, posBegin=begin, posEnd=end)
    location = tag("linearLocation", part, applicationDirection=direction)
    return tag(element, location, *inside, **attributes)


def drawn(name, *points):
    coordinates = (tag("coordinate", x=x, y=y) for x, y in points)
    return tag("linearElementProjection", *coordinates, refersToElement=name)


def branches(**named):
    return "".join(tag(f"{side}Branch", netRelationRef=each) for side, each in named.items())


def route3(name, entry, exit, *inside, **switches):
    settings = (
        tag("facingSwitchInPosition", ref("refersToSwitch", switch), inPosition=side)
        for switch, side in switches.items()
    )
    ends = tag("routeEntry", ref("refersTo", entry)), tag("routeExit", ref("refersTo", exit))
    return tag("route", *settings, *ends, *inside, id=name)


def railjson(lengths, **parts):
    tracks = [{"id": name, "length": each} for name, each in lengths.items()]
    return {"version": "3.4.11", "track_sections": tracks, **parts}


def junction(name, kind, **ports):
    """Each port is a track end, such as `a1`."""
    ends = {p: {"track": e[0], "endpoint": ("BEGIN", "END")[int(e[1])]} for p, e in ports.items()}
    return {"id": name, "switch_type": kind, "ports": ends, "group_change_delay": 0}


def point(name, on, position, **keys):
    return {"id": name, "track": on, "position": position, **keys}


def light(name, on, position, nf, direction="START_TO_STOP"):
    logical = [{"signaling_system": "BAL", "settings": {"Nf": nf}}]
    return point(name, on, position, direction=direction, logical_signals=logical)


def json_route(name, entry, exit, direction="START_TO_STOP", **groups):
    """An entry or exit such as `BufferStop:end` has that type; any other is a detector."""
    entry, exit = (
        {"type": kind or "Detector", "id": id_}
        for kind, _, id_ in (each.rpartition(":") for each in (entry, exit))
    )
    keys = {"entry_point_direction": direction, "switches_directions": groups}
    return {"id": name, "entry_point": entry, "exit_point": exit, "release_detectors": [], **keys}


#          A>   W        B>
# west -----+---+---------+---- east
#                \
#                 +------] stop
SIDING_2 = railml2(
    track2(
        "line",
        1000,
        "west",
        "east",
        tag("signal", id="B", pos=900, dir="up", type="combined"),
        tag("switch", joint("c", course="left", orientation="outgoing"), id="W", pos=400),
        tag("signal", id="A", pos=300.5, dir="up", type="main", name="Łódź Ж"),
        tag("trainDetector", id="dA", pos=305),
        tag("trackCircuitBorder", id="dB", pos=905),
        tag("speedChange", id="v", pos=0, dir="up", vMax=80),
        tag("gradientChange", id="g", pos=0, slope=2.5),
    ),
    track2("siding", 200, joint("c'"), tag("bufferStop", id="stop")),
    beside=tag(
        "route",
        tag("switchAndPosition", switchRef="W", switchPosition="left"),
        id="r",
        entryRef="A",
        exitRef="stop",
    ),
)
TRACKS_3 = (
    elements(a=400, b=600, c=200),
    relations("a1b0", "a1c0"),
    relations("b0c0", navigability="None"),
    spot(
        "switchIS",
        "W",
        "c",
        0,
        "reverse",
        branches(left="a1c0", right="a1b0"),
        continueCourse="right",
    ),
    spot("border", "west", "a", 0, isOpenEnd="true"),
    spot("border", "east", "b", 600, isOpenEnd="true"),
    spot("bufferStop", "stop", "c", 200),
)
PLAN_3 = (
    *TRACKS_3,
    spot("signalIS", "A", "a", 300.5, "normal", tag("name", name="Łódź Ж")),
    spot("signalIS", "B", "b", 500, "normal"),
    spot("trainDetectionElement", "dA", "a", 305),
    spot("trainDetectionElement", "dB", "b", 505),
    tag("signalIL", ref("refersTo", "A"), id="ilA", function="entry"),
    tag("signalIL", ref("refersTo", "B"), id="ilB", function="exit"),
    tag("switchIL", ref("refersTo", "W"), id="ilW"),
)
SIDING_3 = railml3(*PLAN_3, route3("r", "ilA", "stop", ilW="left"))
SIDING_JSON = railjson(
    {"a": 400, "b": 600, "c": 200},
    switches=[junction("W", "point_switch", A="a1", B1="b0", B2="c0")],
    buffer_stops=[point("west", "a", 0), point("east", "b", 600), point("stop", "c", 200)],
    detectors=[point("dA", "a", 305), point("dB", "b", 505)],
    signals=[
        light("A", "a", 300.5, "true") | {"extensions": {"sncf": {"label": "Łódź Ж"}}},
        light("B", "b", 500, "true"),
    ],
    routes=[json_route("r", "dA", "BufferStop:stop", W="A_B2")],
)
SIDING_WAYS = {"west>A", "A>B", "A>stop", "B>east", "east>west", "stop>west"}

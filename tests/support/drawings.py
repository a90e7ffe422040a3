"""Reading back what a plan draws, with shapely."""

from itertools import combinations

import shapely

from junctura.report.drawing.extents import Extent
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.shapes import Text, box_of


def bridges(layout):
    return sum(len(trace.gaps) for trace in plan_of(layout, schematic=True).traces)


def visible_segments(layout, plan):
    return [
        shapely.MultiLineString(plan.visible_lines(Extent(segment.undirected, 0, segment.length_m)))
        for segment in layout.segments[::2]
    ]


def node_points(layout, plan):
    points = {}
    for segment, trace in zip(layout.segments[::2], plan.traces, strict=True):
        for (node, _), at in ((segment.start, trace.points[0]), (segment.end, trace.points[-1])):
            assert points.setdefault(node, at) == at, f"the tracks at {node} do not meet"
    return points


def assert_true_to_topology(layout):
    """Tracks meet at their nodes and nowhere else, and each is drawn from end to end."""
    plan = plan_of(layout, schematic=True)
    points, lines = node_points(layout, plan), visible_segments(layout, plan)
    assert len(set(points.values())) == len(points)
    ends = [{segment.start[0], segment.end[0]} for segment in layout.segments[::2]]
    for (one, its_ends), (other, other_ends) in combinations(zip(lines, ends, strict=True), 2):
        common = shapely.MultiPoint([points[node] for node in its_ends & other_ends])
        assert (one & other).equals(common) or (common.is_empty and one.distance(other) > 3)
    for line, its_ends in zip(lines, ends, strict=True):
        assert line.is_simple
        assert all(line.distance(shapely.Point(points[node])) < 1e-6 for node in its_ends)


def labels(scene):
    return [
        (shape.text, shapely.box(*box_of([shape]).moved(*mark.at)))
        for mark in scene.marks
        for shape in mark.shapes
        if isinstance(shape, Text)
    ]


def assert_labels_are_clear(scene):
    rails = shapely.MultiLineString([line for stroke in scene.strokes for line in stroke.lines])
    texts, boxes = zip(*labels(scene), strict=True)
    pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
    overlapping = [(texts[a], texts[b]) for a, b in pairs if a < b and (boxes[a] & boxes[b]).area]
    assert overlapping == []
    assert [text for text, box in labels(scene) if box.intersects(rails)] == []
    assert all(shapely.box(*scene.box).contains(box) for box in boxes)

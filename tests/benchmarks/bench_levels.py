"""The whole layout's capacity beside the best fleet, on generated mine levels."""

import random
from statistics import median

from measure import report

import junctura
from support.layouts import layout_of
from support.levels import mine_level

LEVELS = 120
MORE_TRAINS = 7
"""Fleets are tried from one train for each face up to so many more."""


def levels():
    pick = random.Random(0).choice
    for _ in range(LEVELS):
        lines_m = [pick([400, 900, 1600]) for _ in range(pick([1, 2, 3, 4]))]
        faces = [(pick([150, 400, 900]), 15) for _ in range(pick([1, 2, 3]))]
        balloon, rates = pick([True, False]), pick([True, False])
        times_min = pick([5, 12, 25]), pick([3, 8])
        yield mine_level(balloon, lines_m, faces, *times_min, pick(["none", None]), rates)


def ratios(plan):
    layout, faces = layout_of(plan), len(plan["traffic"]["fleets"])
    sizes = range(faces, faces + MORE_TRAINS)
    best_t = max(junctura.simulate(layout, fleet=n, periods=5).tonnes_per_period for n in sizes)
    found = junctura.assess_capacity(layout)
    figures = found.layout_capacity_tonnes, found.pairwise_capacity_tonnes
    return [tonnes / found.limit / best_t for tonnes in figures]


def run(folder):
    whole, pairwise = zip(*map(ratios, levels()), strict=True)
    for name, own in (("layout capacity", whole), ("pairwise figure", pairwise)):
        spread = f"{min(own):.2f} to {max(own):.2f}, median {median(own):.2f}"
        report(f"{name} over the best fleet, {LEVELS} levels", spread)

"""Placing safety sections along hauls, and sequencing them, after Kordakov.

A safety section is a length of trolley wire that stops any train which finds it dead. A haul is a
flow's travel in one direction, between its ends and reversals.
"""

"""Timetables compressed as UIC 406 does: area by area, and over a line section."""

"""Readers and writers, each between one file format and a format 1 document."""

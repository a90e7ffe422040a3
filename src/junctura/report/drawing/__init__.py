"""The track plan as a picture: where the track lies, its symbols and labels, and files."""

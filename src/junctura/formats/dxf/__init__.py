"""DXF drawings, as text or binary."""

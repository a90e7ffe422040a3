"""railML 3.1 to 3.3 infrastructure and interlocking."""

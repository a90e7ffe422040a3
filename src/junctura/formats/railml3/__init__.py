"""railML 3.1 and 3.2 infrastructure and interlocking."""

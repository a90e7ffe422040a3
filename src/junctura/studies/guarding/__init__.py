"""The parts of a safety plan: the haulage that it is for, its records, and their places."""

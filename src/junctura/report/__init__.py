"""Results as tables and sentences. Computes nothing."""

"""Results as tables, sentences, figures, drawings and pages. Every figure comes from `studies`."""

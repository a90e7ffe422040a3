"""What every layer uses: errors, units, options, results and parallel work."""

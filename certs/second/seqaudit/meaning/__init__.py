"""What terms mean: evaluation, plain consequence and the moves of regexes."""

"""Type in tallies: shares and limits from counts alone, with no study."""

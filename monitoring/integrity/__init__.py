"""Protection of the stored history: triggers that refuse changes, and a hash chain that reveals them."""

"""A grid's emission factor from its power plants, as AMS-I.D has it calculated under TOOL07."""

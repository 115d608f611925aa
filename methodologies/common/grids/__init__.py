"""The calculation of a grid's emission factor from its power plants, by TOOL07 as AMS-I.D prescribes."""

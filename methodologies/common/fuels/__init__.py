"""The conversion of a quantity of fuel into its energy and its emissions."""

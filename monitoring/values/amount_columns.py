"""Stored amounts as a Polars expression. It is separate from `amounts`, so that the models load without Polars."""

import polars as pl

AMOUNT = (pl.col("digits") / pl.lit(10.0).pow(pl.col("decimals"))).alias("amount")

"""The original cell values of an imported reading that had to be worked out, such as from two meter readings."""

from decimal import Decimal

from pydantic import BaseModel, Field


class AsRead(BaseModel):
    """How an import worked out a reading, such as "register from 1,200 to 1,450, multiplied by 40".

    A register is a meter's running total. Values are in the reading's unit before any multiplier, and are strings so
    that they keep every digit.
    """

    value: str | None = Field(None, description="The cell of the reading's row. For a register, its later reading.")
    before: str | None = Field(None, description="The register's earlier reading.")
    before_at: str | None = Field(None, description="Where the earlier reading is, if not in the same row.")
    rollover: str | None = Field(None, description="The value at which the register went back to 0.")
    serial: str | None = Field(None, description="The register's own number, where the file has one.")
    credit: str | None = Field(None, description="What credit notes took off.")
    times: str | None = Field(None, description="The multiplier, with any scale such as thousands.")
    parts: int | None = Field(None, description="How many values were added up, starting with this row's.")
    registers: "list[AsRead] | None" = Field(None, description="Those of the added values that are from registers.")

    def __str__(self) -> str:
        if self.parts:
            return "; ".join([f"the sum of {self.parts:,} values", *map(str, self.registers or ())])
        steps = [f"read as {_grouped(self.value)}"]
        if self.before:
            register = f"register {self.serial}" if self.serial else "register"
            place = f" ({self.before_at})" if self.before_at else ""
            steps = [f"{register} from {_grouped(self.before)}{place} to {_grouped(self.value)}"]
        if self.rollover:
            steps.append(f"rolled over at {_grouped(self.rollover)}")
        if self.credit:
            steps.append(f"less a credit of {_grouped(self.credit)}")
        if self.times:
            steps.append(f"multiplied by {_grouped(self.times)}")
        return ", ".join(steps)


def _grouped(number: str | None) -> str:
    return f"{Decimal(number or 0):,f}"


def describe(stored: str) -> str:
    """Describe an `AsRead` that is stored as JSON, such as "read as 250, multiplied by 40"."""
    return str(AsRead.model_validate_json(stored))

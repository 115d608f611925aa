"""The project file's JSON Schema. It describes the shape; ids, units and dates are checked on reading."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from methodologies.common.inputs.project import FILE_FORMAT, Project
from methodologies.registry import METHODOLOGIES, versions_of
from methodologies.trace.document import Json

_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


class _WithoutTitles(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def generate_inner(self, schema: Any) -> Json:
        """Rename `ge` to `minimum`, and so on. Pydantic fails to do so for a number that has a validator."""
        return {_BOUNDS.get(keyword, keyword): value for keyword, value in super().generate_inner(schema).items()}


def json_schema() -> Json:
    references, schema = models_json_schema(
        [(methodology.inputs, "validation") for methodology in METHODOLOGIES], schema_generator=_WithoutTitles
    )
    definitions = schema["$defs"]
    del definitions["Measure"]
    for methodology in METHODOLOGIES:
        properties = definitions[methodology.inputs.__name__]["properties"]
        properties["methodology"] = {"const": methodology.text.code}
        properties["methodology_version"]["anyOf"][0] = {"const": methodology.text.version}
        if methodology is not versions_of(methodology.text.code)[0]:  # a file that states no version means the first
            properties["methodology_version"] = {"const": methodology.text.version}
            definitions[methodology.inputs.__name__]["required"].append("methodology_version")
        properties |= {key: {"description": "A note. It is skipped."} for key in Project.skipped}
        reading = methodology.inputs.reading_type()
        definitions[reading.__name__]["properties"]["measure"] = {
            "enum": [measure.value for measure in reading.measures]
        }
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": f"Tonnetrace project file, format {FILE_FORMAT}",
        "oneOf": list(references.values()),
        "$defs": definitions,
    }

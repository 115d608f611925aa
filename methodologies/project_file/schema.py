"""The project file's JSON Schema. It describes the shape; ids, units and dates are checked on reading."""

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from methodologies.common.inputs.project import FILE_FORMAT, Project
from methodologies.registry import METHODOLOGIES
from methodologies.trace.document import Json


class _WithoutTitles(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False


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
        properties |= {key: {"description": "A note. It is skipped."} for key in Project.skipped}
        reading = methodology.inputs.reading_type()
        definitions[reading.__name__]["properties"]["measure"] = {"enum": [each.value for each in reading.measures]}
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": f"Tonnetrace project file, format {FILE_FORMAT}",
        "oneOf": list(references.values()),
        "$defs": definitions,
    }

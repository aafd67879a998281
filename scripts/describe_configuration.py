#!/usr/bin/python3
"""Prints docs/configuration.md, from the schema and the default configuration. Build first."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from google.protobuf import descriptor_pb2, message_factory

ROOT = Path(__file__).resolve().parents[1]
HEAD = """# Configuration

`--config` is a file, or one of these.

| Name | Vehicle |
|---|---|
| `hmmwv` | The default: a full-size car with a 64-beam lidar |
| `navlab2` | The system as published in 1995 |
| `utv` | A side-by-side utility vehicle with 32 beams |
| `rover` | A 1 m car with a VLP-16 |
| `skid` | A 1 m skid-steer robot with a Mid-360 |
| `jackal` | A Clearpath Jackal with a Mid-360, whose margins are set for tight clutter |

A file states [a vehicle's facts](vehicle.md#2-describe-it), or names a base and overrides it.

```yaml
base: hmmwv          # or another file, beside this one
controller:
  cruise_speed_m_s: 4
```

`--set controller.cruise_speed_m_s=4` does the same. An unknown key, a value out of range and values that
contradict each other are errors. A key's name ends in its unit.

A key that no file sets is *derived* from the facts, or has a fixed default; `screeway config` shows which,
with the formula. Most formulas are straight lines in the vehicle's width or length, through the values that
trials found for `rover` and `hmmwv`. Ranges follow from the lidar's blind radius and the stopping distance.
If tuning that a file sets contradicts what is derived for its body, the shipped base's own tuning is used.
Nothing is derived for a file that states all the tuning itself.

`scripts/describe_configuration.py` makes this page from [the schema](../proto/config.proto)."""
# A vehicle for which every key that can be derived is.
BARE_FACTS = """--steering=ackermann --front=3.6 --rear=1 --width=2.2 --height=2 --wheelbase=3.3
--turning-radius=8 --top-speed=4 --lidar=hdl-32e --lidar-x=1 --lidar-z=2"""
PROGRAM = Path(os.environ.get("SCREEWAY_BIN", ROOT / "build" / "bin")) / "screeway"


class Schema:
    def __init__(self) -> None:
        with tempfile.NamedTemporaryFile() as compiled:
            flags = ["--include_imports", "--include_source_info", f"--descriptor_set_out={compiled.name}"]
            subprocess.run(["protoc", *flags, "proto/config.proto"], cwd=ROOT, check=True)
            files = descriptor_pb2.FileDescriptorSet.FromString(compiled.read()).file
        classes = message_factory.GetMessages(files)
        self.config = classes["screeway.Config"].DESCRIPTOR
        self.options = classes["google.protobuf.FieldOptions"]
        self.limits = self.config.file.pool.FindExtensionByName("screeway.limits")
        self.remarks: dict[str, str] = {}
        for file in files:
            places = {
                tuple(place.path): " ".join(f"{place.leading_comments} {place.trailing_comments}".split())
                for place in file.source_code_info.location
            }
            for k, message in enumerate(file.message_type):
                self.note_remarks(message, file.package, (4, k), places)

    def note_remarks(self, message: Any, scope: str, path: tuple, places: dict) -> None:
        """In a path, 2 and 3 are the numbers of DescriptorProto's field and nested_type."""
        name = f"{scope}.{message.name}"
        self.remarks[name] = places.get(path, "")
        for k, field in enumerate(message.field):
            self.remarks[f"{name}.{field.name}"] = places.get((*path, 2, k), "")
        for k, nested in enumerate(message.nested_type):
            self.note_remarks(nested, name, (*path, 3, k), places)

    def allowed(self, field: Any) -> str:
        if field.enum_type:
            return ", ".join(value.name.split("_", 1)[1].lower() for value in field.enum_type.values)
        limits = self.options.FromString(field.GetOptions().SerializeToString()).Extensions[self.limits]
        if limits.HasField("max"):
            return f"{limits.min:.10g} to {limits.max:.10g}"
        kind = {field.TYPE_BOOL: "true, false", field.TYPE_STRING: "text"}.get(field.type, "number")
        return "list" if field.label == field.LABEL_REPEATED else kind

    def rows(self, field: Any, key: str, value: Any, formula: str = "") -> Iterator[str]:
        remark, inner = self.remarks[field.full_name], field.message_type
        if inner and inner.GetOptions().map_entry:
            yield f"| `{key}.NAME` | | | {remark} |"
        elif inner:
            if remark := f"{remark} {self.remarks[inner.full_name]}".strip():
                yield f"| `{key}` | | | {remark} |"
            for child in inner.fields:
                yield from self.rows(child, f"{key}.{child.name}", (value or {}).get(child.name))
        else:
            value = field.default_value if value is None and field.has_default_value else value
            shown = "" if value is None else f"{value:g}" if isinstance(value, float) else str(value).lower()
            remark += f" Left out, it is derived: {formula}." if formula else ""
            yield f"| `{key}` | {shown} | {self.allowed(field)} | {remark} |"


def run(*arguments: str) -> str:
    return subprocess.run([PROGRAM, *arguments], check=True, capture_output=True, text=True).stdout


def formulas() -> dict[tuple[str, str], str]:
    """By section and key."""
    with tempfile.TemporaryDirectory() as folder:
        run("init", f"{folder}/bare.yaml", *BARE_FACTS.split())
        shown = run("config", f"--config={folder}/bare.yaml")
    return {
        (section, key): formula
        for section, lines in re.findall(r"^(\w+):\n((?: .*\n)*)", shown, flags=re.MULTILINE)
        for key, formula in re.findall(r"^  (\w+):.*# derived: (.*)", lines, flags=re.MULTILINE)
    }


def hmmwv_values() -> dict:
    """Without the keys that nothing has set, and with a mark on those that are derived."""
    shown = run("config")
    shown = re.sub(r': (0|"") +# default$', ":", shown, flags=re.MULTILINE)
    return yaml.safe_load(re.sub(r" +# derived.*", ", derived", shown))


def main() -> None:
    schema = Schema()
    values, derived = hmmwv_values(), formulas()
    print(HEAD)
    for section in (field for field in schema.config.fields if field.message_type):
        print(f"\n## `{section.name}`\n")
        if section.message_type.GetOptions().map_entry:
            print(schema.remarks[section.full_name])
            continue
        if remark := schema.remarks[section.message_type.full_name]:
            print(f"{remark}\n")
        print("| Key | `hmmwv` | Allowed | Meaning |\n|---|---|---|---|")
        for field in section.message_type.fields:
            value = (values.get(section.name) or {}).get(field.name)
            formula = derived.get((section.name, field.name), "")
            print(*schema.rows(field, field.name, value, formula), sep="\n")


if __name__ == "__main__":
    main()

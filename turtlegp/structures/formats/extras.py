"""What a file holds beside block states, put into words: block entities and entities."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from turtlegp.structures.formats.fields import as_triple, optional
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.formats.signs import back_text, front_text
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.transforms import with_blocks
from turtlegp.structures.translation.block_entities import with_entity_state

BlockEntities = Iterable[tuple[Cell, Compound]]

_ITEM_TAGS = ("Items", "LootTable", "Book", "book", "RecordItem", "item")
_OTHER_TAGS = {
    "banner patterns": ("Patterns", "patterns"),
    "skin": ("SkullOwner", "Owner", "profile", "ExtraType"),
    "mob type": ("SpawnData", "EntityId", "EntityIdentifier"),
    "command": ("Command",),
    "sherds": ("sherds",),
    "bees": ("Bees", "bees", "Occupants"),
}
_BOOKKEEPING = frozenset({"id", "Id", "x", "y", "z", "Pos", "keepPacked", "ContentVersion"})


def located(block_entities: Iterable[Compound]) -> Iterator[tuple[Cell, Compound]]:
    """Each block entity that says where it is, with any nested data brought to the top."""
    for tags in block_entities:
        if cell := as_triple(tags) or as_triple(tags.get("Pos")):
            nested = optional(tags, "Data", dict) | optional(tags, "TileNBT", dict)
            yield cell, tags | nested


def with_extras(
    structure: Structure, block_entities: BlockEntities, entities: Sequence[Compound]
) -> Structure:
    contents, restated, texts, backs = {}, {}, {}, 0
    for cell, tags in block_entities:
        if (block := structure[cell]).is_air:
            continue
        if block.is_sign:
            front, back = (side(tags, structure.data_version) for side in (front_text, back_text))
            if any(front):
                texts[cell] = "\n".join(front)
            if any(front + back):
                contents[cell] = "sign text"
            backs += any(back)
        if words := _in_words(block.name, tags):
            contents[cell] = words
        if (fuller := with_entity_state(block, tags)) != block:
            restated[cell] = fuller
    structure = with_blocks(structure, restated)
    notes = structure.notes
    if entities:
        notes += (f"Left out: entities such as mobs, item frames and paintings ({len(entities)}).",)
    if backs:
        notes += (f"Left out: the text on the backs of signs ({backs}).",)
    return replace(structure, contents=contents, notes=notes, texts=texts)


def _in_words(block_name: str, tags: Compound) -> str:
    namespace, _, name = block_name.partition(":")
    if any(_is_filled(tags[key]) for key in tags.keys() & _ITEM_TAGS):
        return "chest contents" if name.endswith("chest") else "items"
    for words, keys in _OTHER_TAGS.items():
        if any(_is_filled(tags[key]) for key in tags.keys() & keys):
            return words
    if namespace == "minecraft":
        return ""
    return "mod data" if any(_is_filled(tags[key]) for key in tags.keys() - _BOOKKEEPING) else ""


def _is_filled(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_is_filled, value.values()))
    if isinstance(value, list):
        return any(map(_is_filled, value))
    return isinstance(value, str) and value not in ("", "minecraft:air")

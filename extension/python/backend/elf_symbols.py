"""Renames the dynamic symbols of shared libraries.

SQLite opens extensions with RTLD_GLOBAL, and the loader binds by symbol name, whatever the files
are called. A bundled GEOS would then answer the calls of another version that Shapely loads
later, or have its own calls answered by one that SpatiaLite loaded earlier. No dlopen flag
prevents both; different names do.
"""
import struct
from collections.abc import Iterator, Set
from pathlib import Path
from typing import NamedTuple

ELF_64_LITTLE_ENDIAN = b'\x7fELF\x02\x01'
SHT_DYNSYM = 11
SHT_GNU_HASH = 0x6FFFFFF6
SHN_UNDEF = 0
SHN_ABS = 0xFFF1


class Section(NamedTuple):
    kind: int
    offset: int
    size: int
    link: int


class Symbol(NamedTuple):
    name: bytes
    name_offset: int
    defined: bool


def defined_symbols(library: Path) -> set[bytes]:
    return {symbol.name for symbol in _symbols(library, library.read_bytes())
            if symbol.defined and symbol.name}


def make_private(library: Path, names: Set[bytes]) -> None:
    """Renames these symbols in the file, where it defines them and where it uses them."""
    image = bytearray(library.read_bytes())
    expected = []
    for symbol in list(_symbols(library, bytes(image))):
        name = _private_name(symbol.name) if symbol.name in names else symbol.name
        if name != symbol.name:
            image[symbol.name_offset:symbol.name_offset + 2] = name[:2]
        expected.append(name)
    # The linker may store a name as the tail of another, which an edit would spoil.
    for symbol, name in zip(_symbols(library, bytes(image)), expected):
        if symbol.name != name:
            raise SystemExit(f'simfil: in {library.name}, {name!r} overlaps a renamed symbol')
    library.write_bytes(image)


def _private_name(name: bytes) -> bytes:
    """Another name of the same length and GNU hash (h * 33 + byte), so no table has to move."""
    return bytes([name[0] + 1, name[1] - 33]) + name[2:]


def _symbols(library: Path, image: bytes) -> Iterator[Symbol]:
    sections = _sections(image) if image.startswith(ELF_64_LITTLE_ENDIAN) else []
    by_kind = {section.kind: section for section in sections}
    if SHT_GNU_HASH not in by_kind:
        raise SystemExit(f'simfil: {library.name} is not 64-bit little-endian ELF with a GNU hash')
    table = by_kind[SHT_DYNSYM]
    entries = image[table.offset:table.offset + table.size]
    for name_index, section_index in struct.iter_unpack('<I2xH16x', entries):
        start = sections[table.link].offset + name_index
        yield Symbol(image[start:image.index(0, start)], start,
                     section_index not in (SHN_UNDEF, SHN_ABS))


def _sections(image: bytes) -> list[Section]:
    offset, entry_size, count = struct.unpack_from('<40xQ10xHH', image)
    return [Section(*struct.unpack_from('<4xI16xQQI', image, offset + index * entry_size))
            for index in range(count)]

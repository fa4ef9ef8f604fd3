"""upper and lower beside Python's, which follow Unicode's full mappings."""
import json
import unicodedata

from support import values

# Our library may know a later Unicode than Python, so only what both know is compared.
CHARACTERS = [chr(c) for c in range(0x20, 0x1F200)
              if unicodedata.category(chr(c)) not in ('Cn', 'Cs', 'Co', 'Lo')]


def test_each_character(db):
    known = set(CHARACTERS)
    for name in ('upper', 'lower'):
        mapped = values(db, json.dumps(CHARACTERS), f'{name}(*)')
        assert [(c, got) for c, got in zip(CHARACTERS, mapped, strict=True)
                if got != getattr(c, name)() and set(got) <= known] == []


def test_sigma_is_final_by_what_stands_around_it(db):
    # Unicode 17 took the case from this letter, and Python may know another version than utf8proc.
    characters = [c for c in CHARACTERS if c != 'ʕ'] + ['ª', 'º']
    words = [form.format(c) for c in characters for form in ('{}Σ', 'Α{}Σ', 'ΑΣ{}Α')]
    mapped = values(db, json.dumps(words), 'lower(*)')
    assert [word for word, got in zip(words, mapped, strict=True)
            if got.count('ς') != word.lower().count('ς')] == []

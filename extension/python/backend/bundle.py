"""Makes a folder in which the extension needs only what every glibc system has."""
import hashlib
import re
import shutil
from pathlib import Path

from elf_symbols import defined_symbols, make_private
from notices import copy_notices
from tools import run

# What the manylinux tags let a wheel expect of the system.
SYSTEM_LIBRARY = re.compile(r'lib(c|dl|gcc_s|m|pthread|rt|stdc\+\+|z)\.so\.')


def bundle(module: Path, folder: Path) -> None:
    """Copies the module and its libraries, under file and symbol names that nothing else uses."""
    needed = _needed_libraries(module)
    carried = {name: path for name, path in needed.items() if not SYSTEM_LIBRARY.match(name)}
    private_symbols = set().union(*(defined_symbols(path) for path in carried.values()))
    for name in needed.keys() - carried.keys():
        private_symbols -= defined_symbols(needed[name])

    new_names = {name: _private_file_name(name, path) for name, path in carried.items()}
    replacements = [word for pair in new_names.items() for word in ('--replace-needed', *pair)]
    originals = {module.name: module} | {new_names[name]: path for name, path in carried.items()}
    for name, original in originals.items():
        copy = folder / name
        shutil.copyfile(original, copy)
        run('strip', '--strip-unneeded', copy)
        make_private(copy, private_symbols)
        run('patchelf', *replacements, copy)
        run('patchelf', '--force-rpath', '--set-rpath', '$ORIGIN', copy)
        if original != module:
            run('patchelf', '--set-soname', name, copy)
    copy_notices(carried.values(), folder / 'licenses')


def _needed_libraries(module: Path) -> dict[str, Path]:
    found = dict(re.findall(r'^\t(\S+) => (.+?)(?: \(0x\w+\))?$', run('ldd', module), re.M))
    missing = [name for name, path in found.items() if path == 'not found']
    if missing:
        raise SystemExit(f'simfil: {module} needs {", ".join(missing)}, which ldd cannot find')
    return {name: Path(path).resolve() for name, path in found.items()}


def _private_file_name(name: str, library: Path) -> str:
    digest = hashlib.sha256(library.read_bytes()).hexdigest()[:8]
    return name.replace('.so', f'-simfil-{digest}.so', 1)

"""The build hooks that pip calls (PEP 517)."""
from __future__ import annotations

import base64
import hashlib
import io
import os
import platform
import tarfile
import tempfile
import zipfile
from pathlib import Path

from bundle import bundle
from tools import run

ROOT = Path(__file__).resolve().parents[3]
VERSION = (ROOT / 'VERSION').read_text().strip()
RELEASE = f'sqlite_simfil-{VERSION}'
SOURCES = ['CMakeLists.txt', 'README.md', 'VERSION', 'pyproject.toml',
           'cli', 'cmake', 'eval', 'extension', 'parser', 'scripts', 'sql', 'system', 'text']


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    tag = f'py3-none-{_platform_tag()}'
    package = ROOT / 'extension/python/sqlite_simfil'
    files = {f'{package.name}/{path.name}': path.read_bytes()
             for path in [*sorted(package.glob('*.py')), package / 'py.typed']}
    with tempfile.TemporaryDirectory() as folder:
        bundle(_compile_module(), Path(folder))
        files |= {f'{package.name}/native/{path.relative_to(folder)}': path.read_bytes()
                  for path in sorted(Path(folder).rglob('*')) if path.is_file()}
    for name, content in _dist_info(tag).items():
        files[f'{RELEASE}.dist-info/{name}'] = content
    record = f'{RELEASE}.dist-info/RECORD'
    files[record] = f'{_record_lines(files)}{record},,\n'.encode()

    wheel = Path(wheel_directory, f'{RELEASE}-{tag}.whl')
    with zipfile.ZipFile(wheel, 'w') as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    sdist = Path(sdist_directory, f'{RELEASE}.tar.gz')
    with tarfile.open(sdist, 'w:gz') as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f'{RELEASE}/{name}',
                        filter=lambda entry: None if '__pycache__' in entry.name else entry)
        metadata = _metadata()
        description = tarfile.TarInfo(f'{RELEASE}/PKG-INFO')
        description.size = len(metadata)
        archive.addfile(description, io.BytesIO(metadata))
    return sdist.name


def _compile_module() -> Path:
    # Looked for now, so that its absence does not show only after the compiler's minute.
    run('patchelf', '--version')
    build = ROOT / 'build'
    run('cmake', '-S', ROOT, '-B', build, '-DCMAKE_BUILD_TYPE=Release',
        advice='If a library is missing, scripts/build in a checkout installs it.')
    run('cmake', '--build', build, '--target', 'simfil', '--parallel', str(os.cpu_count() or 1))
    return build / 'simfil.so'


def _platform_tag() -> str:
    """Names the glibc of this machine, whose C++ library the wheel counts on as well."""
    library, version = platform.libc_ver()
    if library != 'glibc':
        raise SystemExit('simfil: the Python package builds only on Linux with glibc')
    major, minor = version.split('.')[:2]
    return f'manylinux_{major}_{minor}_{platform.machine()}'


def _metadata() -> bytes:
    template = (ROOT / 'extension/python/METADATA.in').read_text()
    return template.replace('@VERSION@', VERSION).encode()


def _dist_info(tag: str) -> dict[str, bytes]:
    wheel = f'Wheel-Version: 1.0\nGenerator: {__name__}\nRoot-Is-Purelib: false\nTag: {tag}\n'
    return {'METADATA': _metadata(), 'WHEEL': wheel.encode(),
            'entry_points.txt': b'[datasette]\nsimfil = sqlite_simfil.datasette\n'}


def _record_lines(files: dict[str, bytes]) -> str:
    def digest(content: bytes) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip('=')

    return ''.join(f'{name},sha256={digest(content)},{len(content)}\n'
                   for name, content in files.items())

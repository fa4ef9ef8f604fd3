"""Gathers the copyright files of bundled libraries."""
import re
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from tools import run

COMMON_LICENSES = Path('/usr/share/common-licenses')
PREFACE = '''\
The libraries beside simfil.so come from the packages below. Only their file names, symbol names
and search paths were changed, by extension/python/backend/bundle.py in simfil's source.

'''


def copy_notices(libraries: Iterable[Path], folder: Path) -> None:
    """Copies each library's Debian copyright file, and the licence texts that it points to."""
    if shutil.which('dpkg-query') is None:
        print('simfil: without dpkg, the copyright files of the bundled libraries are left out; '
              'do not pass this wheel on', file=sys.stderr)
        return
    folder.mkdir()
    origins = []
    for library in libraries:
        package = _owner(library)
        origins.append(run('dpkg-query', '--show', '--showformat',
                           '${Package}: source ${source:Package} ${source:Version}\n', package))
        notice = Path('/usr/share/doc', package.partition(':')[0], 'copyright')
        if not notice.is_file():
            raise SystemExit(f'simfil: cannot bundle {library.name} without {notice}')
        shutil.copyfile(notice, folder / f'{notice.parent.name}.copyright')
        for name in re.findall(r'common-licenses/([\w.-]*\w)', notice.read_text('utf-8')):
            if (COMMON_LICENSES / name).is_file():
                shutil.copyfile(COMMON_LICENSES / name, folder / name)
    (folder / 'README').write_text(PREFACE + ''.join(sorted(origins)))


def _owner(library: Path) -> str:
    # dpkg may know a file of /usr/lib as one of /lib.
    pattern = '*' + str(library).removeprefix('/usr')
    answer = run('dpkg-query', '--search', pattern,
                 advice=f'{library} is not from a package, so its copyright file is unknown.')
    return answer.partition(': ')[0]

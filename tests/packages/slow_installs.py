"""The two installs that compile, which run beside the other tests."""
import sys

from harness import ROOT, furnish, make_venv, run


def install_from_git(folder):
    """A Python with the package from a git URL, whose one commit is the tree as it stands."""
    repository = folder / 'repository'
    run('git', 'init', '--bare', repository, cwd=folder)
    git = ['git', '--git-dir', repository, '--work-tree', ROOT,
           '-c', 'user.name=test', '-c', 'user.email=', '-c', 'commit.gpgsign=false']
    run(*git, 'add', '--all', cwd=folder)
    run(*git, 'commit', '--message', 'Snapshot', cwd=folder)
    python = make_venv(folder)
    run(python, '-m', 'pip', 'install', '--no-index', '--no-cache-dir',
        f'git+{repository.as_uri()}', cwd=folder)
    return python


def make_node_project(folder):
    """A project with TypeScript, and better-sqlite3 compiled against this Node's headers."""
    (furnish(folder) / 'package.json').write_text('{"private": true, "type": "module"}')
    # Its install script would try to download a binary.
    (folder / '.npmrc').write_text('ignore-scripts=true\naudit=false\nfund=false\n')
    run('npm', 'install', 'better-sqlite3@12', '@types/better-sqlite3@7', '@types/node@20',
        'typescript@5', cwd=folder)
    prefix = run('node', '--print', 'path.resolve(process.execPath, "../..")', cwd=folder).strip()
    run('npm', 'run', 'build-release', cwd=folder / 'node_modules/better-sqlite3',
        variables={'npm_config_nodedir': prefix, 'npm_config_python': sys.executable,
                   'CFLAGS': '-O0', 'CXXFLAGS': '-O0'})
    return folder

# shellcheck shell=bash
# Sourced by the scripts. Sets $root and offers what they share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# Debian's own interpreter: it sees the python3-* packages, and it can load extensions.
python=${SIMFIL_PYTHON:-/usr/bin/python3}
export root python

say() { printf '%s\n' "$*" >&2; }

die() {
    say "$(basename "$0"): $*"
    exit 1
}

# Installs those of the Debian packages that are missing, after saying so.
require_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "This is not Debian or Ubuntu; going on as if these were installed: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    local as_root=()
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    say "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq >&2 || say "Some package lists could not be updated."
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs the package only if the command is not there from some other source.
require_command() {
    command -v "$1" >/dev/null || require_packages "${@:2}"
}

libraries=(libsqlite3-dev libboost-dev libpcre2-dev libgeos-dev libsimdjson-dev libfmt-dev
    libgeographiclib-dev libutf8proc-dev libisal-dev libzstd-dev liblzma-dev libfyaml-dev
    libyaml-dev libtomlplusplus-dev libproj-dev libcli11-dev libedit-dev)

require_build_packages() {
    require_packages g++ make cmake pkg-config "${libraries[@]}"
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        say "$output"
        return 1
    }
}

# configure FOLDER [CMAKE_OPTION...]
configure() { quietly cmake -S "$root" -B "$1" "${@:2}"; }

# compile FOLDER TARGET...
compile() { quietly cmake --build "$1" --parallel "$(nproc)" --target "${@:2}"; }

# run_core_suite FOLDER
run_core_suite() { ctest --test-dir "$1" --output-on-failure --no-tests=error --parallel "$(nproc)"; }

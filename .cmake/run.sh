# shellcheck shell=bash
# What examples/run, tests/run and .ci/run share. Nothing here writes to standard output.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
builds=${RICOCHET_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
just_installed=false

say() { printf '%s\n' "$*" >&2; }

# Whether the machine has what the Debian package $1 would bring, from there or from elsewhere.
has() {
    case $1 in
        g++) command -v "${CXX:-g++}" && return ;;
        cmake | git) command -v "$1" && return ;;
        ninja-build) command -v ninja && return ;;
        gnuplot-nox) command -v gnuplot && return ;;
        openmpi-bin) command -v "${MPIEXEC:-mpirun}" && return ;;
    esac >/dev/null
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

# Installs those of the Debian packages that are missing. Where it cannot, it says so and goes on,
# since CMake downloads the libraries that it does not find.
install_missing() {
    local package missing=() as_root=()
    command -v apt-get >/dev/null || return 0
    for package in "$@"; do
        has "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    if [[ -n ${RICOCHET_NO_INSTALL:-} ]]; then
        say "Not installing ${missing[*]}, as RICOCHET_NO_INSTALL is set."
        return 0
    fi
    ((EUID == 0)) || as_root=(sudo)
    say "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    # One unreachable source fails the update, but need not fail the installation.
    "${apt[@]}" update >&2 </dev/null || true
    if "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null </dev/null; then
        just_installed=true
    else
        say "That failed. Going on without; to install them, run as root: apt-get install ${missing[*]}"
    fi
}

# shellcheck disable=SC2034  # for the scripts that source this
{
    example_packages=(g++ cmake ninja-build libeigen3-dev libcli11-dev nlohmann-json3-dev libstb-dev libtiff-dev
        gnuplot-nox)
    mpi_packages=(libopenmpi-dev openmpi-bin)
    test_packages=("${example_packages[@]}" "${mpi_packages[@]}" catch2 libxsimd-dev python3-numpy python3-vtk9)
}

# Configures the preset $1 in $builds/$1, and shows CMake's output only if that fails.
configure() {
    local output tool
    for tool in cmake ninja; do
        command -v $tool >/dev/null || { say "error: $tool is not installed" && return 1; }
    done
    if ! output=$(cmake -S "$root" --preset "$1" -B "$builds/$1" 2>&1); then
        say "$output"
        return 1
    fi
    grep '^-- Ricochet:' <<<"$output" | cut -c4- >&2 || true
}

# build PRESET [TARGETS]: builds what is stale. Two scripts at once take turns.
build() {
    local preset=$1 folder=$builds/$1
    shift
    mkdir -p "$folder"
    (
        if command -v flock >/dev/null; then flock 9; fi
        # A target may be unknown because a dependency has come since the last time.
        if $just_installed || ! ninja -C "$folder" -t query "${@:-all}" &>/dev/null; then
            configure "$preset" || exit
        fi
        cd "$folder" || exit
        if [[ -t 2 || -n ${CI:-} ]]; then
            ninja -j "$jobs" "$@" >&2
        else
            ninja --quiet -j "$jobs" "$@" >&2
        fi
    ) 9>"$folder/lock" </dev/null
}

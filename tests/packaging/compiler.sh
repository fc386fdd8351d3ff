# shellcheck shell=bash
# For the checks that call a compiler without CMake: its flags, and a scratch folder.

# shellcheck source=.cmake/run.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../.cmake/run.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# What a user of the bare headers needs.
bare_flags=(-std=c++20 -Wall -Wextra -Wpedantic -Wshadow -Werror "-I$root/include" -isystem /usr/include/eigen3)

# With the optional dependencies.
all_flags=("${bare_flags[@]}" -isystem /usr/include/stb -DOMPI_SKIP_MPICXX)
for folder in $(mpicxx --showme:incdirs); do
    all_flags+=(-isystem "$folder")
done

# in_parallel COMMAND...: runs it once for each line of the input, with that line as its last word.
in_parallel() { xargs --delimiter='\n' --max-args=1 --max-procs="$jobs" "$@"; }

# Most of a check of syntax would go into other people's headers. This precompiles the commonest of those for
# `check_syntax standard`, and with Eigen's for `check_syntax eigen`.
precompile() {
    printf '#include <%s>\n' algorithm array cmath functional memory optional span string vector >"$scratch/standard.hpp"
    printf '#include <%s>\n' "$scratch/standard.hpp" complex Eigen/Eigenvalues >"$scratch/eigen.hpp"
    printf '%s\n' "$scratch"/{standard,eigen}.hpp | in_parallel clang++ "${all_flags[@]}" -fpch-instantiate-templates
}

# check_syntax standard|eigen WORDS...: has clang read each line of the input, after those words.
check_syntax() {
    in_parallel --no-run-if-empty clang++ "${all_flags[@]}" -include-pch "$scratch/$1.hpp.gch" -fsyntax-only "${@:2}"
}

#!/usr/bin/env bash
# Builds the package with GCC's sanitizers, and runs each test file in a process that any report
# ends. Fails if a file does. Names such as `hiw` choose among the files.
# Usage: tools/sanitize.sh address|thread [NAME...]
set -euo pipefail
cd "$(dirname "$0")/.."
kind=$1
shift

case $kind in
  address)
    flags="-fsanitize=address,undefined,float-cast-overflow"
    runtime=libasan.so
    ;;
  thread)
    flags="-fsanitize=thread"
    runtime=libtsan.so
    # TBB is not instrumented, so its synchronisation would be taken for races.
    export RCPP_PARALLEL_BACKEND=tinythread
    [ $# -gt 0 ] || set -- threads
    ;;
  *) echo "The sanitizer must be address or thread." >&2; exit 2 ;;
esac

# A copy keeps the instrumented objects out of src/.
folder=$PWD/build/sanitize-$kind
rm -rf "$folder"
mkdir -p "$folder/wishgraph" "$folder/library"
cp -R DESCRIPTION NAMESPACE R data src "$folder/wishgraph"
cat >"$folder/Makevars" <<END
CXX17 = $(command -v ccache || true) g++ $flags
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS
END
# The driver that some tests compile gets these flags too.
export R_MAKEVARS_USER=$folder/Makevars
MAKEFLAGS=-j${JOBS:-2} \
  R CMD INSTALL --preclean --no-test-load --library="$folder/library" "$folder/wishgraph"

export R_LIBS=$folder/library${R_LIBS:+:$R_LIBS}
# R leaves its memory to the system when it exits, which would count as leaks.
export ASAN_OPTIONS=detect_leaks=0
export UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1
export TSAN_OPTIONS=halt_on_error=1
# R is not instrumented, so the runtime is preloaded, with the C++ library whose exceptions it
# intercepts. Some kernels randomise addresses more than it can bear, which setarch turns off.
preload="$(g++ -print-file-name=$runtime):$(g++ -print-file-name=libstdc++.so)"
basename -s .R tests/testthat/test-*.R | sed 's/^test-//' | grep -E "$(IFS='|'; echo "$*")" |
  NOT_CRAN=true xargs -P "${JOBS:-2}" -I {} \
    setarch -R env LD_PRELOAD="$preload" Rscript tools/run-tests.R tests/testthat '^{}$'
echo "The $kind sanitizer reported nothing."

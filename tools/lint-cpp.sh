#!/usr/bin/env bash
# Runs clang-format, the compiler's warnings and clang-tidy on all C++ but the generated bindings,
# and checks that src/Makevars names every source file, and that the folders of src/ form layers.
set -euo pipefail
cd "$(dirname "$0")/.."
files=$(find src tests -name '*.cpp' -o -name '*.h' | grep -v RcppExports | sort)
if [ "${1:-}" = --fix-format ]; then
  # shellcheck disable=SC2086
  exec clang-format -i $files
fi
sources=$(grep '\.cpp$' <<<"$files")
includes=$(Rscript -e 'linked <- c("Rcpp", "RcppEigen", "RcppParallel")
  cat(paste("-isystem", c(R.home("include"), file.path(find.package(linked), "include"))))')
flags="-std=c++17 -DNDEBUG -Isrc $includes"

echo "objects in src/Makevars"
diff <(grep -oE '[[:alnum:]_/]+\.o\b' src/Makevars | sort -u) \
  <(find src -name '*.cpp' | sed 's/^src.//; s/cpp$/o/' | sort)
echo "layers of src/"
# Each include is a pair of folders, and tsort fails if they make a circle.
grep -o '^#include "[a-z_]*/' src/*/*.{h,cpp} |
  sed -E 's|^src/([a-z_]+)/.*"([a-z_]+)/$|\1 \2|' | tsort >/dev/null
echo "clang-format"
# shellcheck disable=SC2086
clang-format --dry-run --Werror $files
echo "compiler warnings"
# shellcheck disable=SC2086
xargs -P "${JOBS:-2}" -n 1 g++ $flags -fsyntax-only -Wall -Wextra -Wpedantic -Werror <<<"$sources"
echo "clang-tidy"
# shellcheck disable=SC2086
xargs -P "${JOBS:-2}" -I {} clang-tidy --quiet {} -- $flags <<<"$sources" 2>&1 |
  sed '/^[0-9]* warnings* generated\.$/d'

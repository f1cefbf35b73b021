#!/usr/bin/env bash
# Installs whatever is missing for the given purposes: run, test, check, cran, or one of the
# Config/Needs fields of DESCRIPTION.
# R packages come built from Debian where possible, and otherwise from CRAN into build/library.
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p build/library
export R_LIBS="$PWD/build/library${R_LIBS:+:$R_LIBS}"

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

can_use_apt() {
  command -v apt-get >/dev/null &&
    { [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }
}

# Installs those of the named Debian packages that exist.
apt_install() {
  can_use_apt || return 0
  as_root apt-get update -qq || true
  local found=() name
  for name in "$@"; do
    if apt-cache show "$name" >/dev/null 2>&1; then found+=("$name"); fi
  done
  [ ${#found[@]} = 0 ] ||
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${found[@]}"
}

# Takes a program, and then the Debian packages that provide it.
need_program() {
  command -v "$1" >/dev/null || apt_install "${@:2}"
  command -v "$1" >/dev/null || { echo "Please install $1 (on Debian: ${*:2}), and run this again." >&2; exit 1; }
}

need_program Rscript r-base-dev
need_program g++ r-base-dev
for purpose in "$@"; do
  case $purpose in
    check | site) need_program pandoc pandoc ;;
    cran)
      need_program pdflatex texlive-latex-recommended texlive-fonts-recommended
      need_program texi2dvi texinfo; need_program tidy tidy; need_program qpdf qpdf
      ;;
    current) need_program cmake cmake ;;
    standalone) need_program git git ;;
    lint) need_program clang-format clang-format; need_program clang-tidy clang-tidy ;;
  esac
done

# Debian lacks several peers of the benchmarks, but has most of what they need. That saves compiling it,
# and sparseMatrixStats is not on CRAN at all. bgms does not compile with Debian 12's dqrng, so
# DESCRIPTION asks for a later one.
peer_dependencies() {
  local name
  for name in "$@"; do
    case $name in
      bgms) echo r-cran-{bh,rcpparmadillo,rdpack,sitmo} ;;
      NetworkComparisonTest) echo r-cran-{lme4,mice,qgraph,r.utils,wordcloud} ;;
      graphicalVAR) echo r-cran-{dplyr,glasso,glmnet,qgraph,rcpparmadillo} ;;
      modelSelection)
        echo r-bioc-sparsematrixstats r-cran-{dplyr,ggplot2,glmnet,intervals,mclust,pracma}
        echo r-cran-{rcpparmadillo,reshape2}
        ;;
    esac
  done
}

missing=$(Rscript tools/packages.R list "$@")
if [ -n "$missing" ]; then
  # shellcheck disable=SC2046,SC2086
  apt_install $({ printf 'r-cran-%s\n' $missing; printf 'r-bioc-%s\n' $missing; } | tr '[:upper:]' '[:lower:]') \
    $(peer_dependencies $missing) || true
  Rscript tools/packages.R install "$@"
fi

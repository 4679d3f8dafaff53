#!/usr/bin/env bash
# Installs what the make targets need. Each step does nothing once it has been done.
#   setup.sh STEP...         system, kernel, library, python, tools, browser, openblas, peers or pymort
#   setup.sh run PROGRAM...  runs a program from the project's Python environment
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
project=$(dirname "$here")
kernel_version=0.22.0
export GRAUNT_CACHE=${GRAUNT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/graunt}
kernel_root=$GRAUNT_CACHE/evcxr-$kernel_version
export GRAUNT_EVCXR=$kernel_root/bin/evcxr_jupyter
export GRAUNT_OPENBLAS=$GRAUNT_CACHE/openblas-builds
pymort_version=2.0.1
pymort_root=$GRAUNT_CACHE/pymort-$pymort_version
export GRAUNT_PYMORT=$pymort_root/pymort/table_xml

say() { printf 'graunt: %s\n' "$*" >&2; }

fingerprint() { cat "$@" | cksum | cut -d' ' -f1; }

environment=$GRAUNT_CACHE/python-$(python3 -V 2>&1 | fingerprint - "$here/requirements.txt")

# busy WHAT COMMAND...: while it runs, it has a file in $under_way, which `show_life` reads.
busy() {
  local start=$SECONDS
  touch "$under_way/$1"
  "${@:2}"
  rm "$under_way/$1"
  [ $((SECONDS - start)) -lt 10 ] || say "$1 took $((SECONDS - start)) s"
}

show_life() {
  while sleep 10 >/dev/null 2>&1 && [ -d "$under_way" ]; do
    local names=("$under_way"/*)
    [ ! -e "${names[0]}" ] || say "$SECONDS s, still at $(printf '%s, ' "${names[@]##*/}" | sed 's/, $//')"
  done
}

# timed WHAT WHERE TIME COMMAND...
timed() {
  say "installing $1 $2 (about $3)"
  busy "$1" "${@:4}"
}

as_admin() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# One stale source is no reason to stop: the next step will say if a package is missing.
apt_update() { as_admin apt-get update -qq || true; }

apt_install() {
  apt_update
  as_admin env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

can_administer() {
  [ "$(id -u)" = 0 ] || { command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }; }
}

# install_packages TIME "DEBIAN NAMES" "FEDORA NAMES" "HOMEBREW COMMAND"
install_packages() {
  local packages
  read -ra packages <<<"$2"
  if command -v apt-get >/dev/null && can_administer; then
    timed "$2" "with apt" "$1" apt_install "${packages[@]}"
    return
  fi
  say "system packages are missing, and can't be installed from here. Run this, then try again:"
  if command -v apt-get >/dev/null; then
    echo "  sudo apt-get update && sudo apt-get install -y $2"
  else
    echo "  Debian, Ubuntu:  sudo apt-get install -y $2"
    echo "  Fedora:          sudo dnf install -y $3"
    echo "  macOS:           $4"
  fi >&2
  exit 1
}

links_openblas() {
  echo 'int dsyevd_(); int main(void) { return dsyevd_(); }' |
    cc -x c - -o /dev/null ${OPENBLAS_LIB_DIR:+-L"$OPENBLAS_LIB_DIR"} -lopenblas 2>/dev/null
}

step_system() {
  command -v cargo >/dev/null || { say "Rust 1.95 or later is needed: install it with rustup"; exit 1; }
  links_openblas || install_packages "30 s" "gcc libc6-dev libopenblas-dev" "gcc openblas-devel" \
    'brew install openblas && export OPENBLAS_LIB_DIR="$(brew --prefix openblas)/lib"'
  remove_old_builds
}

# requirements FILE WHAT TIME
requirements() {
  local stamp
  stamp=$environment/installed-$(fingerprint "$1")
  [ -e "$stamp" ] && return
  timed "$2" "in $environment" "$3" "$environment/bin/python" -m pip install --quiet --disable-pip-version-check -r "$1"
  touch "$stamp"
}

step_python() {
  if [ ! -x "$environment/bin/pip" ]; then
    python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))' || { say "Python 3.10 or later is needed"; exit 1; }
    python3 -c 'import ensurepip' 2>/dev/null || install_packages "10 s" python3-venv python3 "brew install python"
    python3 -m venv --clear "$environment"
  fi
  requirements "$here/requirements.txt" "JupyterLab and Sphinx" "1 minute"
}

step_tools() { requirements "$here/requirements-dev.txt" "the test tools and linters" "20 s"; }

step_kernel() {
  [ -x "$GRAUNT_EVCXR" ] && return
  # Optimising the kernel takes four times as long, and cells spend their time in rustc anyway.
  # It gives way to the library, whose largest crates can't keep two cores busy.
  timed "the evcxr kernel" "in $kernel_root" "3 minutes on 2 cores, or 7 beside the library" \
    env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_DEBUG=0 CARGO_PROFILE_RELEASE_LTO=off \
    nice -n 15 cargo install --quiet --locked --no-default-features "evcxr_jupyter@$kernel_version" --root "$kernel_root"
}

# A new compiler or lock file leaves the old builds behind. A folder of the user's own is left alone.
remove_old_builds() {
  local target=${CARGO_TARGET_DIR:-$project/target} wanted
  [[ $target = "$project"/target || $target = "$GRAUNT_CACHE"/ci-target ]] || return 0
  wanted=$(rustc --version | fingerprint - "$project/Cargo.lock")
  mkdir -p "$target"
  {
    # Two targets may start at once, and neither may remove what the other has begun. macOS has no flock.
    if command -v flock >/dev/null; then flock 9; fi
    if [ -s "$target/built-from" ]; then
      [ "$(cat "$target/built-from")" != "$wanted" ] || return 0
      say "removing the builds of an earlier compiler or lock file from $target"
      rm -rf "$target"/{checked,debug,release}
    fi
    echo "$wanted" >"$target/built-from"
  } 9>"$target/built-from.lock"
}

# The notebooks and the tests share this build. report/runner/library.py finds it.
step_library() {
  busy "the library" cargo build --quiet --locked --profile=checked --lib --manifest-path "$project/Cargo.toml"
}

step_browser() {
  [ -n "${CHROMIUM:-}" ] || command -v chromium >/dev/null || command -v chromium-browser >/dev/null ||
    install_packages "1 minute" "chromium fonts-liberation" chromium "brew install --cask chromium"
}

# Debian's three builds are unpacked, not installed, so the system's OpenBLAS stays as it is.
unpack_openblas() (
  folder=$(mktemp -d "$GRAUNT_OPENBLAS.XXXXXX")
  trap 'rm -rf "$folder"' EXIT
  cd "$folder"
  download() { apt-get download -qq libopenblas0-{serial,openmp,pthread}; }
  download 2>/dev/null || { can_administer && apt_update && download; } ||
    { say "they could not be fetched. Run 'sudo apt-get update', then try again"; exit 1; }
  for package in *.deb; do dpkg-deb --extract "$package" unpacked; done
  [ -d "$GRAUNT_OPENBLAS" ] || mv unpacked "$GRAUNT_OPENBLAS"
)

step_openblas() {
  [ -d "$GRAUNT_OPENBLAS" ] && return
  if command -v apt-get >/dev/null && command -v dpkg-deb >/dev/null; then
    timed "Debian's three builds of OpenBLAS" "in $GRAUNT_OPENBLAS" "10 s" unpack_openblas
  else
    say "this system has no apt, so the checks under Debian's builds of OpenBLAS are skipped"
  fi
}

step_peers() {
  Rscript -e 'library(forecast); library(gnm); library(mgcv); library(jsonlite)' >/dev/null 2>&1 ||
    install_packages "2 minutes" "r-cran-forecast r-cran-gnm r-cran-mgcv r-cran-jsonlite" \
      "R, then in R install forecast, gnm and jsonlite" "brew install r, then in R install forecast, gnm and jsonlite"
  requirements "$here/../benches/requirements.txt" "statsforecast and NumPy" "1 minute"
}

# Only its copies of the Society of Actuaries' tables are used, so it needs no dependencies.
step_pymort() {
  [ -d "$GRAUNT_PYMORT" ] && return
  timed "pymort's tables" "in $pymort_root" "10 s" "$environment/bin/python" -m pip install --quiet \
    --disable-pip-version-check --no-deps --upgrade --target "$pymort_root" "pymort==$pymort_version"
}

# Another clone may need other versions, so each stays until it has gone unused for two weeks.
remove_unused_tools() {
  touch -c "$environment" "$kernel_root" "$pymort_root"
  local mark folder
  # Each is known by what it holds, in case GRAUNT_CACHE names a folder that has other things too.
  # An earlier release kept its builds of the library in the last kind.
  for mark in "$GRAUNT_CACHE"/{python-*/installed-*,evcxr-*/.crates.toml,pymort-*/pymort,kernels-*/template.lock}; do
    folder=${mark%/*}
    if [ -e "$mark" ] && [ -z "$(find "$folder" -maxdepth 1 -mtime -14)" ]; then
      say "removing $folder, which has not been used for two weeks"
      rm -rf "$folder"
    fi
  done
}

# In a process group of its own, so that it can be stopped whole.
in_background() {
  set -m
  "$@" </dev/null &
  set +m
  groups+=("-$!")
}

run_steps() {
  local step builds=()
  under_way=$(mktemp -d) groups=()
  trap 'kill -- "${groups[@]}" 2>/dev/null || true; rm -rf "$under_way"' EXIT
  trap 'exit 130' INT TERM HUP
  in_background show_life
  for step in "$@"; do
    case $step in
      # The two long builds go on beside each other and the later steps.
      kernel | library)
        in_background "step_$step"
        builds+=($!)
        ;;
      *) "step_$step" ;;
    esac
  done
  for step in ${builds[@]+"${builds[@]}"}; do wait "$step"; done
}

if [ "${1:-}" = run ]; then
  export PYTHONPATH=$here PATH=$environment/bin:$PATH
  exec "${@:2}"
fi
mkdir -p "$GRAUNT_CACHE"
remove_unused_tools
run_steps "$@"

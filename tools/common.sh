# shellcheck shell=bash disable=SC2034
# What the scripts share: the Debian packages that each job needs, and the build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

build_packages=(gcc libc6-dev binutils make cmake libopenmpi-dev openmpi-bin libp4est-dev
  libhdf5-openmpi-dev libsuitesparse-dev libopenblas-serial-dev libinih-dev libexpat1-dev zlib1g-dev
  libmumps-dev libnetcdf-mpi-dev)
test_packages=(libcmocka-dev python3 python3-matplotlib paraview python3-paraview xvfb xauth
  python3-meshio libgl1-mesa-dri locales git pkgconf dpkg-dev file)
lint_packages=(libcmocka-dev clang-format clang-tidy libclang-rt-dev python3 flake8 mypy shellcheck)

install_missing() {
  if [[ -n ${BURGEE_NO_INSTALL:-} ]] || ! command -v dpkg-query >/dev/null; then
    return 0 # CMake names whatever is missing
  fi
  local package missing=() as_root=
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then
    return 0
  fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: packages are missing, and there is no sudo. As root, run:" >&2
      echo "  apt-get install ${missing[*]}" >&2
      return 1
    fi
    echo "sudo will install ${missing[*]}" >&2
    sudo true # asks for the password before the stage's line begins
    as_root=sudo
  fi
  stage "Installing ${#missing[@]} Debian packages" install_packages "$as_root" "${missing[@]}"
}

# install_packages "sudo or nothing" PACKAGE...
install_packages() {
  local as_root=$1
  shift
  # One unreachable source must not stop the installation from the others.
  $as_root apt-get update -qq || true
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
}

# show_percentage TITLE follows a build's output on a terminal, within the stage's line.
show_percentage() {
  local line
  while IFS= read -r line; do
    if [[ -t 2 && $line =~ ^\[\ *([0-9]+)%\] ]]; then
      printf '\r%s ... %s %%\e[K' "$1" "${BASH_REMATCH[1]}" >&2
    fi
  done
  if [[ -t 2 ]]; then
    printf '\r%s ... \e[K' "$1" >&2
  fi
}

# stage TITLE COMMAND... shows one line, and the command's output only if it fails. Standard output
# is left to the program that runs next.
stage() {
  local title=$1 start=$SECONDS log status=0
  shift
  printf '%s ... ' "$title" >&2
  log=$(
    set -o pipefail
    { "$@" 2>&1 </dev/null | tee /dev/fd/3 | show_percentage "$title"; } 3>&1
  ) || status=$?
  if ((status == 0)); then
    echo "done in $((SECONDS - start)) s" >&2
  else
    printf 'failed:\n%s\n' "$log" >&2
  fi
  return "$status"
}

# configure FOLDER [CMAKE OPTION]...
configure() {
  stage Configuring cmake -S "$root" -B "$@" --log-level=WARNING
}

# build FOLDER [TARGET]
build() {
  stage "Building ${2:-everything}" cmake --build "$1" --parallel "$jobs" --target "${2:-all}"
}

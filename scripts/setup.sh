# Sourced by the other scripts, from the top of the checkout: installs what is missing, and puts .venv on the PATH.

# Each library that Qt or VTK loads on Linux, and the Debian package that has it.
LIBRARIES="
libGL.so.1:libgl1 libEGL.so.1:libegl1 libOpenGL.so.0:libopengl0 libGLX_:libglx-mesa0 libEGL_:libegl-mesa0
libglib-2.0.so.0:libglib2.0-0 libdbus-1.so.3:libdbus-1-3 libfontconfig.so.1:libfontconfig1 libX11-xcb.so.1:libx11-xcb1
libxkbcommon-x11.so.0:libxkbcommon-x11-0 libxcb-cursor.so.0:libxcb-cursor0 libxcb-icccm.so.4:libxcb-icccm4
libxcb-image.so.0:libxcb-image0 libxcb-keysyms.so.1:libxcb-keysyms1 libxcb-randr.so.0:libxcb-randr0
libxcb-render-util.so.0:libxcb-render-util0 libxcb-shape.so.0:libxcb-shape0 libxcb-xinerama.so.0:libxcb-xinerama0
libgssapi_krb5.so.2:libgssapi-krb5-2
"

say() { echo "$*" >&2; }

# install_packages NAME…: by apt on Debian and Ubuntu. Elsewhere it names them, and the caller goes on without.
install_packages() {
    local root=()
    [ "$(id -u)" = 0 ] || root=(sudo)
    if command -v apt-get >/dev/null; then
        say "Installing system packages: $*"
        "${root[@]}" apt-get update -qq >&2 || true
        "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2 && return
    fi
    say "These Debian packages, or what your system has in their place, are missing: $*"
}

# need_libraries [COMMAND:PACKAGE…]
need_libraries() {
    [ "$(uname -s)" = Linux ] || return 0
    local known entry missing=()
    known=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null || true)
    for entry in $LIBRARIES; do
        [[ $known == *"${entry%%:*}"* ]] || missing+=("${entry##*:}")
    done
    for entry in "$@"; do
        command -v "${entry%%:*}" >/dev/null || missing+=("${entry##*:}")
    done
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}" libgl1-mesa-dri fonts-dejavu-core
}

find_python() {
    local python
    for python in ${PYTHON:-} python3 python3.13 python3.12 python3.11 python; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    say "EDG Explorer needs Python 3.11 or later. Install it, or name it in the variable PYTHON."
    return 1
}

# need_environment [EXTRA]: pip runs again only when pyproject.toml has changed or the checkout has moved.
need_environment() {
    local python stamp=".venv/installed${1:+-$1}" state
    state="$PWD $(cksum <pyproject.toml)"
    export PATH="$PWD/.venv/bin:$PWD/.venv/Scripts:$PATH"
    [ "$(cat "$stamp" 2>/dev/null)" = "$state" ] && return
    if [ ! -x .venv/bin/pip ] && [ ! -x .venv/Scripts/pip.exe ]; then
        rm -rf .venv
        python=$(find_python)
        "$python" -c 'import ensurepip' 2>/dev/null || install_packages "$(basename "$python")-venv"
        "$python" -m venv .venv
        hash -r
    fi
    say "Installing the Python packages into .venv. The first time, this takes a few minutes."
    python -m pip install --quiet --disable-pip-version-check --editable ".${1:+[$1]}" >&2
    python -m compileall -q solver edg_gui >&2
    echo "$state" >"$stamp"
}
